/** How much faster a sweep is on two workers than on one. It needs two idle cores, and ten minutes. */
import { setTimeout } from 'node:timers/promises';
import { sweep, type SweepProgram } from '../../../host/index.ts';
import { benchmarks } from '../../../host/studies/programs.ts';
import { endedChildrenSeconds } from '../measuring/meters.ts';
import { printTable } from '../measuring/report.ts';
import { repeated } from '../measuring/workloads.ts';

/** How many times each program does its work. */
const LENGTHS = [1, 10, 50];

/** A sweep of hardware against software checks. */
async function measure(programs: readonly SweepProgram[], jobs: number) {
  const [start, cpu] = [performance.now(), endedChildrenSeconds()];
  const { rows } = await sweep(programs, { jobs });
  const seconds = (performance.now() - start) / 1000;
  const failed = rows.find(({ state }) => state !== 'ok');
  if (failed) throw new Error(failed.reason);
  // The workers' time is known only once they have been reaped.
  await setTimeout(500);
  const cycles = rows.reduce((sum, { statistics }) => sum + statistics!.cycles!, 0) / rows.length;
  return { seconds, cores: (endedChildrenSeconds() - cpu) / seconds, cycles };
}

type Result = Awaited<ReturnType<typeof measure>>;

function mean(a: Result, b: Result): Result {
  return { seconds: (a.seconds + b.seconds) / 2, cores: (a.cores + b.cores) / 2, cycles: a.cycles };
}

export default async function sweepWorkers(): Promise<void> {
  const rows = [];
  for (const length of LENGTHS) {
    const programs = benchmarks().map(({ name }) => repeated(`benchmarks/${name}`, length));
    // In this order, a steady drift in the machine's speed falls on both alike.
    const results = [];
    for (const jobs of [1, 2, 2, 1]) results.push(await measure(programs, jobs));
    const [one, two] = [mean(results[0], results[3]), mean(results[1], results[2])];
    rows.push({
      'Million cycles a run': one.cycles / 1e6,
      'One worker, s': one.seconds,
      'Cores it keeps busy': one.cores,
      'Two workers, s': two.seconds,
      Ratio: one.seconds / two.seconds,
    });
  }
  printTable(rows);
}
