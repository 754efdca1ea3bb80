/** From a design's source, already loaded, to its first cycle, against Verilator's build. Neither side finds anything kept. */
import { rmSync } from 'node:fs';
import { buildWithVerilator } from '../../emulator/engines/verilator/verilate.ts';
import { TestBench } from '../../emulator/simulator/index.ts';
import { scratchFolder } from '../../emulator/tools/cache.ts';
import { PROCESSOR } from './measuring/contests.ts';
import { cpuSeconds, endedChildrenSeconds, secondsFor } from './measuring/meters.ts';
import { printTable } from './measuring/report.ts';

export default async function firstCycle(): Promise<void> {
  const cache = scratchFolder();
  // Saving what is compiled counts too.
  Object.assign(process.env, { FLOPHOUSE_CACHE: cache, FLOPHOUSE_CACHE_SIZE: '' });
  try {
    const ours = secondsFor(() => new TestBench(PROCESSOR.make()).run(1, PROCESSOR.until!));
    const { name, make, read } = PROCESSOR;
    const before = cpuSeconds() + endedChildrenSeconds();
    await buildWithVerilator(make(), { read, cache });
    const theirs = cpuSeconds() + endedChildrenSeconds() - before;
    printTable([{ Design: name, 'Ours, s': ours, 'Verilator, s': theirs, Ratio: theirs / ours }]);
  } finally {
    rmSync(cache, { recursive: true, force: true });
  }
}
