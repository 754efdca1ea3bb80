/** What the tasks of a job array read to learn their work. It holds the programs, so editing them later is safe. */
import { readFileSync } from 'node:fs';
import * as v from 'valibot';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { writeOutput } from '../../output/files.ts';
import { parseStored } from '../../source/stored.ts';
import type { Job } from '../job.ts';

const VERSION = 2;

export interface ArrayPlan {
  readonly results: string;
  readonly jobs: readonly Job[];
}

const Stored = v.object({
  results: v.string(),
  programs: v.array(v.object({ file: v.string(), contents: v.string(), input: v.string() })),
  jobs: v.array(
    v.object({
      key: v.string(),
      origin: v.object({ version: v.string(), time: v.number() }),
      program: v.number(),
      options: v.record(v.string(), v.unknown()),
    }),
  ),
});

export function writePlan(file: string, plan: ArrayPlan): void {
  const programs = [...new Set(plan.jobs.map(({ program }) => program))];
  const jobs = plan.jobs.map((job) => ({ ...job, program: programs.indexOf(job.program) }));
  writeOutput(file, JSON.stringify({ version: VERSION, ...plan, programs, jobs }));
}

export function readPlan(file: string): ArrayPlan {
  const { programs, jobs, ...plan } = parseStored(readFileSync(file, 'utf8'), VERSION, Stored, (fault) => {
    throw new UserError(`the plan ${file} ${fault}`);
  });
  return { ...plan, jobs: jobs.map((job) => ({ ...job, program: programs[job.program] })) };
}
