import { expect, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import type { Netlist } from '../../../hdl/index.ts';
import { pathOf } from '../../../hdl/netlist/paths.ts';
import { Random, randomDesign } from './random-design.ts';

const SEEDS = Number(process.env.RANDOM_DESIGNS ?? 60);
const CYCLES = 25;

/** What a bench shows under random inputs, one line for each observation. */
function observe(netlist: Netlist, engine: 'compiled' | 'plain', seed: number): string[] {
  const bench = new TestBench(netlist, { engine });
  const random = new Random(seed);
  const { signals, cells } = bench.netlist;
  const paths = signals.map((signal) => pathOf(netlist, signal));
  const inputs = signals.filter(({ kind, scope }) => kind === 'input' && scope === 0);
  const registers = paths.filter((_, i) => signals[i].kind === 'register');
  const conditions = paths.filter((_, i) => cells[signals[i].cell].width === 1);
  const until = conditions.length > 0 && seed % 2 ? random.pick(conditions) : undefined;
  const peeked = random.times(2, () => random.pick(paths));
  const lines: string[] = [];

  // A recorded signal is computed in every cycle, so most seeds record few and leave the compiler its laziness.
  const recorded = seed % 4 === 0 ? paths : random.times(3, () => random.pick(paths));
  const when = conditions.length > 0 && seed % 3 === 0 ? random.pick(conditions) : undefined;
  bench.record(recorded, (row, cycle) => lines.push(`${cycle}: row ${row.join()}`), when);

  for (let i = 0; i < CYCLES; i++) {
    for (const { name, cell } of inputs) bench.poke(name, random.bits(cells[cell].width));
    if (!until || bench.run(1, until)) bench.step();
    for (const path of [...registers, ...peeked]) lines.push(`${bench.cycle}: ${path} = ${bench.peekBits(path)}`);
    for (const memory of netlist.memories) {
      const path = pathOf(netlist, memory);
      lines.push(`${bench.cycle}: ${path} = ${bench.memory(path).words.join()}`);
    }
  }
  return lines;
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed))('both engines agree on random design %i', (seed) => {
  const netlist = randomDesign(seed);
  expect(observe(netlist, 'compiled', seed)).toEqual(observe(netlist, 'plain', seed));
});
