/** Runs jobs as a Slurm job array. The tasks save their results in the shared store, from which we gather them. */
import { mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { errorCode } from '../../../emulator/process/errno.ts';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { attemptWrite } from '../../../waveforms/vcd/output-file.ts';
import { nodeArguments } from '../../installation.ts';
import { writeOutput } from '../../output/files.ts';
import { shellCommand } from '../../output/shell.ts';
import { failed, type Executor, type Job, type Outcome } from '../job.ts';
import type { ResultStore } from '../result-store.ts';
import { writePlan } from './plan-file.ts';
import { ArrayTooLarge, submit } from './submission.ts';

export interface SlurmOptions {
  /** More arguments for `sbatch`, such as `--partition=short`. */
  readonly sbatch?: readonly string[];
}

interface ArrayOptions extends SlurmOptions {
  readonly store: ResultStore;
  readonly atOnce?: number;
  readonly onWarning: (message: string) => void;
}

/** Within Slurm's default `MaxArraySize`. A larger sweep gives each task several runs. */
const MOST_TASKS = 1000;
const POLL_MILLISECONDS = 1000;

/** An NFS client may go on believing what it knows of a folder for 60 seconds (`acdirmax` in nfs(5)). */
const LATEST_RESULT_SECONDS = 70;

export function slurmArray({ store, atOnce, sbatch = [], onWarning }: ArrayOptions): Executor {
  return async (jobs, onOutcome, signal) => {
    const results = resolve(store.folder);
    const folder = attemptWrite(results, () => mkdtempSync(join(results, 'slurm-')));
    const [planFile, script] = [join(folder, 'plan.json'), join(folder, 'job.sh')];
    writePlan(planFile, { results, jobs });
    // What is there now was not fit to reuse, and must not pass for a task's work.
    for (const { key } of jobs) store.forget(key);

    const waiting = new Map(jobs.map((job, i) => [job, i]));
    const unreadable = new Map<Job, string>();
    function gather(): void {
      const present = store.keys();
      for (const job of [...waiting.keys()].filter(({ key }) => present.has(key))) {
        const outcome = resultOf(job);
        if (outcome && waiting.delete(job)) onOutcome(job, outcome);
      }
    }

    /** A file that has only just arrived may be readable the next time. */
    function resultOf(job: Job): Outcome | undefined {
      try {
        return store.read(job.key);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return void unreadable.set(job, error.message);
      }
    }

    /** Gives the number of tasks that Slurm took. The limits of a cluster, a user and a QOS all show only in a refusal. */
    async function runArray(tasks: number): Promise<number> {
      writeOutput(script, jobScript(planFile, tasks));
      const array = `--array=0-${tasks - 1}${atOnce === undefined ? '' : `%${atOnce}`}`;
      const logs = `--output=${join(folder.replaceAll('%', '%%'), '%a.log')}`;
      const submission = submit(['--job-name=flophouse', logs, ...sbatch, array, script], onWarning, signal);
      try {
        while (!(await submission.hasEnded(POLL_MILLISECONDS))) gather();
        return tasks;
      } catch (error) {
        if (error instanceof ArrayTooLarge && tasks > 1) return runArray(Math.ceil(tasks / 2));
        submission.cancel();
        rmSync(folder, { recursive: true, force: true });
        throw error;
      }
    }

    const tasks = await runArray(Math.min(jobs.length, MOST_TASKS));
    const deadline = performance.now() + 1000 * LATEST_RESULT_SECONDS;
    gather();
    if (waiting.size > 0 && !signal?.aborted) {
      onWarning(`the Slurm job has ended; waiting up to ${LATEST_RESULT_SECONDS} s for the rest of its results`);
    }
    while (waiting.size > 0 && !signal?.aborted && performance.now() < deadline) {
      await setTimeout(POLL_MILLISECONDS);
      gather();
    }
    if (signal?.aborted) waiting.clear();
    for (const [job, i] of waiting) {
      const log = join(folder, `${i % tasks}.log`);
      onOutcome(job, failed(unreadable.get(job) ?? `its Slurm task left no result; see ${log}`));
    }
    if (waiting.size === 0) removeIfPossible(folder);
  };
}

/** No user's text is in it but two paths, and those are quoted. */
function jobScript(planFile: string, tasks: number): string {
  const task = shellCommand([process.execPath, ...nodeArguments('host/compare/slurm/task'), planFile, `${tasks}`]);
  return `#!/bin/sh\n${shellCommand(['cd', process.cwd()])} || exit\nexec ${task} "$SLURM_ARRAY_TASK_ID"\n`;
}

/** A log that a node still has open, or that we cannot see yet, keeps its folder. That must not cost the sweep's table. */
function removeIfPossible(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
  }
}
