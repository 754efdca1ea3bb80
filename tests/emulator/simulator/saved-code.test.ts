import { readdirSync, statSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { type BenchOptions, TestBench } from '../../../emulator/simulator/index.ts';
import { Storage } from '../../../emulator/simulator/storage.ts';
import { component, elaborate, type Netlist, output, register, uint } from '../../../hdl/language/index.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { scratch } from '../../host/scratch.ts';
import { Random, randomDesign } from './random-design.ts';

afterEach(() => vi.unstubAllEnvs());

/** The function tells each entry from any that replaces it. */
function emptyCache(): () => string[] {
  const path = scratch();
  vi.stubEnv('FLOPHOUSE_CACHE', path());
  return () => readdirSync(path('compiled')).map((name) => `${name} ${statSync(path(`compiled/${name}`)).ino}`);
}

/** On a copy of the netlist, so that nothing comes from this process's memory. */
function observe(original: Netlist, options: BenchOptions, seed: number): string[] {
  const netlist = structuredClone(original);
  const [bench, random] = [new TestBench(netlist, options), new Random(seed)];
  const { signals, cells } = netlist;
  const paths = signals.map((signal) => pathOf(netlist, signal));
  const lines: string[] = [];
  const when = { not: { path: random.pick(paths), from: 1 } };
  bench.record([random.pick(paths)], (row, cycle) => lines.push(`${cycle}: ${row.join()}`), when);
  const peeked = [random.pick(paths), ...paths.filter((_, i) => signals[i].kind === 'register')];
  for (let i = 0; i < 8; i++) {
    for (const { name, cell, kind, scope } of signals) {
      if (kind === 'input' && scope === 0) bench.poke(name, random.bits(cells[cell].width));
    }
    if (i === 5) bench.reset();
    bench.step(3);
    lines.push(...peeked.map((path) => `${path} = ${bench.peekBits(path)}`));
  }
  return lines;
}

test.each([100, 101, 104, 105])('saved code and modes give the values of random design %i', (seed) => {
  const [netlist, entries] = [randomDesign(seed), emptyCache()];
  const expected = observe(netlist, { engine: 'plain' }, seed);
  expect(observe(netlist, {}, seed)).toEqual(expected);
  const general = entries();
  expect(observe(netlist, {}, seed)).toEqual(expected);
  expect(entries(), 'nothing is compiled again').toEqual(general);

  const learning = { sampling: { interval: 2, window: 4 }, workload: 'noise' };
  expect(observe(netlist, learning, seed)).toEqual(expected);
  expect(entries().length, 'the modes are saved').toBeGreaterThan(general.length);
  expect(observe(netlist, learning, seed)).toEqual(expected);
});

test('an edit of one constant meets new code', () => {
  emptyCache();
  const counted = (stride: number) => {
    const design = component('Counter', { count: output(uint(8)) }, (io) => {
      const total = register('total', uint(8), 0);
      total.set(total.add(stride));
      io.count.set(total);
    });
    const bench = new TestBench(elaborate(design));
    bench.step(5);
    return bench.peek('count');
  };
  expect([1, 3, 1].map(counted)).toEqual([5, 15, 5]);
});

test('tables that came with saved code keep their places, and are not handed on', () => {
  const netlist = randomDesign(100);
  const [first, second, third] = [0, 1, 2].map(() => new Storage(netlist));
  const start = first.intern([1, 2, 3])!;
  first.intern([4, 5]);
  expect(second.adopt(first.tables().slice(1))).toBe(true);
  expect([second.intern([6, 7, 8, 9]), second.intern([10])]).toEqual([start + 5, start]);
  expect([...second.words.subarray(start, start + 9)]).toEqual([10, 0, 0, 4, 5, 6, 7, 8, 9]);
  expect(second.tables().map(({ table }) => table[0])).toEqual([6, 10]);
  expect([third.adopt(second.tables()), third.adopt(first.tables())]).toEqual([true, false]);
});
