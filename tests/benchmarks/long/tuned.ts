/** The race against Verilator on the tuned machines, with and without the coprocessor. */
import { TUNED_MACHINE } from '../../../host/options/presets.ts';
import { LENGTH, processor } from '../measuring/contests.ts';
import { buildCommand } from '../measuring/processes.ts';
import { plainBuild, race, rowOf } from '../measuring/race.ts';
import { printTable } from '../measuring/report.ts';
import { WORKLOADS } from '../measuring/workloads.ts';

export const DESIGNS = [
  processor('tuned, with the coprocessor', TUNED_MACHINE, { evictions: () => WORKLOADS.evictions(LENGTH) }),
  processor(
    'tuned-software',
    { preset: 'tuned-software' },
    { evictions: () => WORKLOADS.evictions(LENGTH, { checks: 'software', alloc: 'heap' }) },
  ),
];

export default async function tuned(): Promise<void> {
  buildCommand();
  const rows = [];
  for (const design of DESIGNS) {
    const [contest] = await design.contests();
    rows.push(rowOf(design.name, await race(await plainBuild(design), contest)));
  }
  printTable(rows);
}
