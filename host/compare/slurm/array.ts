/** Runs jobs as a Slurm job array. The tasks save their results in the shared store, from which we gather them. */
import { mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { attemptWrite } from '../../../waveforms/vcd/output-file.ts';
import { nodeArguments } from '../../installation.ts';
import { writeOutput } from '../../output/files.ts';
import { shellCommand } from '../../output/shell.ts';
import { failed, type Executor, type Job, type Outcome } from '../job.ts';
import type { ResultStore } from '../result-store.ts';
import { writePlan } from './plan-file.ts';
import { submit } from './submission.ts';

export interface SlurmOptions {
  /** More arguments for `sbatch`, such as `--partition=short`. */
  readonly sbatch?: readonly string[];
}

interface ArrayOptions extends SlurmOptions {
  readonly store: ResultStore;
  readonly version: string;
  readonly atOnce?: number;
  readonly onWarning: (message: string) => void;
}

/** Within Slurm's default `MaxArraySize`. A larger sweep gives each task several runs. */
const MOST_TASKS = 1000;
const POLL_MILLISECONDS = 1000;

export function slurmArray({ store, version, atOnce, sbatch = [], onWarning }: ArrayOptions): Executor {
  return async (jobs, onOutcome, signal) => {
    const results = resolve(store.folder);
    const folder = attemptWrite(results, () => mkdtempSync(join(results, 'slurm-')));
    const tasks = Math.min(jobs.length, MOST_TASKS);
    const [planFile, script] = [join(folder, 'plan.json'), join(folder, 'job.sh')];
    writePlan(planFile, { codeVersion: version, results, tasks, jobs });
    writeOutput(script, jobScript(planFile));
    // What is there now was not fit to reuse, and must not pass for a task's work.
    for (const { key } of jobs) store.forget(key);

    const waiting = new Map(jobs.map((job, i) => [job, join(folder, `${i % tasks}.log`)]));
    const gather = (): void => {
      for (const job of waiting.keys()) {
        const outcome = resultOf(store, job);
        if (outcome && waiting.delete(job)) onOutcome(job, outcome);
      }
    };
    const array = `--array=0-${tasks - 1}${atOnce === undefined ? '' : `%${atOnce}`}`;
    const logs = `--output=${join(folder.replaceAll('%', '%%'), '%a.log')}`;
    const submission = submit(['--job-name=flophouse', logs, ...sbatch, array, script], onWarning, signal);
    try {
      while (!(await submission.hasEnded(POLL_MILLISECONDS))) gather();
    } catch (error) {
      submission.cancel();
      rmSync(folder, { recursive: true, force: true });
      throw error;
    }
    gather();
    if (signal?.aborted) waiting.clear();
    for (const [job, log] of waiting) onOutcome(job, failed(`its Slurm task left no result; see ${log}`));
    if (waiting.size === 0) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
}

/** No user's text is in it but two paths, and those are quoted. */
function jobScript(planFile: string): string {
  const task = shellCommand([process.execPath, ...nodeArguments('host/compare/slurm/task'), planFile]);
  return `#!/bin/sh\n${shellCommand(['cd', process.cwd()])} || exit\nexec ${task} "$SLURM_ARRAY_TASK_ID"\n`;
}

function resultOf(store: ResultStore, { key }: Job): Outcome | undefined {
  try {
    return store.read(key);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return failed(error.message);
  }
}
