import { expect, test } from 'vitest';
import { type BenchOptions, TestBench } from '../../../emulator/simulator/index.ts';
import type { Netlist } from '../../../hdl/language/index.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { casesMet } from './cases-met.ts';
import { Random, randomDesign } from './random-design.ts';

const USUAL_SEEDS = 36;
const SEEDS = Math.max(USUAL_SEEDS, Number(process.env.RANDOM_DESIGNS ?? 0));
const CYCLES = 25;

/** A recorded signal is computed in every cycle, so most seeds record few and leave the compiler its laziness. */
const recordsAll = (seed: number): boolean => seed % 3 === 0;

/** What a bench shows under random inputs, one line for each observation. */
function observe(netlist: Netlist, options: BenchOptions, seed: number): string[] {
  const bench = new TestBench(netlist, options);
  const [stimulus, random] = [new Random(seed), new Random(~seed)];
  const { signals, cells } = bench.netlist;
  const paths = signals.map((signal) => pathOf(netlist, signal));
  const inputs = signals.filter(({ kind, scope }) => kind === 'input' && scope === 0);
  const registers = paths.filter((_, i) => signals[i].kind === 'register');
  const conditions = paths.filter((_, i) => cells[signals[i].cell].width === 1);
  const until = conditions.length > 0 && seed % 2 ? random.pick(conditions) : undefined;
  const peeked = random.times(2, () => random.pick(paths));
  const lines: string[] = [];

  const recorded = recordsAll(seed) ? paths : random.times(3, () => random.pick(paths));
  const when = conditions.length > 0 && seed % 3 === 1 ? random.pick(conditions) : undefined;
  bench.record(recorded, (row, cycle) => lines.push(`${cycle}: row ${row.join()}`), when);

  for (let i = 0; i < CYCLES; i++) {
    for (const { name, cell } of inputs) bench.poke(name, stimulus.bits(cells[cell].width));
    if (!until || bench.run(1, until)) bench.step();
    // While the inputs hold still, a design can stay in a mode, or leave it by itself.
    if (i % 4 === 3) bench.step(3);
    for (const path of [...registers, ...peeked]) lines.push(`${bench.cycle}: ${path} = ${bench.peekBits(path)}`);
    for (const memory of netlist.memories) {
      const path = pathOf(netlist, memory);
      lines.push(`${bench.cycle}: ${path} = ${bench.memory(path).words.join()}`);
    }
  }
  return lines;
}

const designs = Array.from({ length: SEEDS }, (_, seed) => ({ seed, netlist: randomDesign(seed) }));

test.each(designs)('both engines agree on random design %#', ({ seed, netlist }) => {
  // Half the seeds learn modes, from so few samples that they are often wrong.
  const sampling = seed % 4 < 2 ? { interval: 2, window: 10 + 2 * (seed % 5) } : undefined;
  expect(observe(netlist, { sampling }, seed)).toEqual(observe(netlist, { engine: 'plain' }, seed));
});

test('the runs that record every signal meet each hard case', () => {
  const runs = designs.slice(0, USUAL_SEEDS).filter(({ seed }) => recordsAll(seed));
  const met = runs.flatMap(({ seed, netlist }) => [...casesMet(netlist, seed, CYCLES)]);
  const sizes = ['1', '32', '33', 'over 64'];
  const operations = ['add', 'sub', 'eq', 'ult', 'slt', 'register', 'read'];
  const wanted = [
    ...operations.flatMap((op) => sizes.map((size) => `${op} at width ${size}`)),
    ...['shl', 'shr', 'sar'].flatMap((op) => sizes.map((size) => `${op} by the width or more at width ${size}`)),
    ...sizes.slice(1).map((size) => `mul at width ${size}`),
    'shift by exactly the width',
    'shift by 2^32 or more',
    'comparison of a negative and a positive value',
    'product of a negative and an unsigned value',
    'read during a write',
    'read during a masked write',
    'two writes to one address',
    'read beyond the depth',
    'write beyond the depth',
  ];
  expect(wanted.filter((name) => !met.includes(name))).toEqual([]);
});
