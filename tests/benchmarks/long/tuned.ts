/** The race against Verilator on the tuned machines, with and without the coprocessor. */
import { TUNED_MACHINE } from '../../../host/options/presets.ts';
import { LENGTH, processor } from '../measuring/contests.ts';
import { rowsOf } from '../measuring/race.ts';
import { printTable } from '../measuring/report.ts';
import { WORKLOADS } from '../measuring/workloads.ts';

export default async function tuned(): Promise<void> {
  const { evictions } = WORKLOADS;
  const inSoftware = () => evictions(LENGTH, { checks: 'software', alloc: 'heap' });
  const designs = [
    processor('tuned', TUNED_MACHINE, { 'the sort, with the coprocessor': () => evictions(LENGTH) }),
    processor('tuned-software', { preset: 'tuned-software' }, { 'the sort, tuned-software': inSoftware }),
  ];
  printTable(await rowsOf(designs));
}
