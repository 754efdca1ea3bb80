import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, input, output, register, uint } from '../../../hdl/language/index.ts';
import { identifierCode } from '../../../waveforms/vcd/header.ts';
import { CYCLE_TIME } from '../../../waveforms/vcd/writer.ts';
import { randomDesign } from '../../emulator/simulator/random-design.ts';
import { referenceRun } from '../../hdl/language/emit/reference-run.ts';
import { scratchFolder } from '../../peers/tools.ts';

interface Dump {
  endtime: string;
  signal: { type: string; size: number; name: string; wave: [time: string, digits: string][] }[];
}

const parser: { parse(text: string): Promise<Dump> } = createRequire(import.meta.url)('vcd-parser');
const scratchDump = (): string => join(scratchFolder(), 'run.vcd');
const read = (file: string): Promise<Dump> => parser.parse(readFileSync(file, 'utf8'));

function valueAt({ signal }: Dump, name: string, time: number): bigint {
  const { wave } = signal.find((each) => each.name.split('[')[0] === name)!;
  return BigInt(`0b${wave.findLast(([at]) => Number(at) <= time)![1]}`);
}

const ticker = component('Ticker', { count: output(uint(32)) }, (io) => {
  const held = register('held', uint(32));
  held.set(held.add(1));
  io.count.set(held);
});
const counting = hdl.elaborate(
  component('My top', { clock: input(Bit), limit: input(uint(32), 2 ** 32 - 1) }, (io) => {
    const { count } = hdl.instance('ticker', ticker);
    hdl.assert(count.lt(io.limit), 'within the limit');
  }),
);

test.each([6, 14])('vcd-parser reads back every signal of random design %i in every cycle', async (seed) => {
  const netlist = randomDesign(seed);
  const run = referenceRun(netlist, seed, 8);
  const bench = new TestBench(netlist, { exposedDepth: 0 });
  const file = scratchDump();
  const trace = bench.trace(file);
  for (const values of run) {
    for (const { name, kind, scope } of netlist.signals)
      if (kind === 'input' && scope === 0) bench.poke(name, values[name]);
    bench.step();
  }
  trace.close();
  const dump = await read(file);
  const seen = run.map((values, cycle) =>
    Object.fromEntries(
      Object.keys(values).map((path) => [path, valueAt(dump, `Random${seed}.${path}`, cycle * CYCLE_TIME)]),
    ),
  );
  expect(seen).toEqual(run);
});

test('a dump has the hierarchy and a clock, may start late, and lists only changes', async () => {
  const bench = new TestBench(counting);
  bench.step(100);
  const file = scratchDump();
  const trace = bench.trace(file, { filter: (path) => path !== 'limit' });
  bench.step(2);
  trace.close();
  const dump = await read(file);
  expect(dump.signal.map(({ type, size, name, wave }) => `${type} ${size} ${name} ${wave.join(' ')}`)).toEqual([
    'wire 1 My_top.clock_ 1000,1 1005,0 1010,1 1015,0',
    'wire 1 My_top.clock 1000,0',
    'wire 1 My_top.reset 1000,0',
    'wire 32 My_top.ticker.count[31:0] 1000,1100100 1010,1100101',
    'reg 32 My_top.ticker.held[31:0] 1000,1100100 1010,1100101',
  ]);
  expect(dump.endtime).toBe('1020');
});

test('a dump that an assertion cuts short is valid, and ends with the failing cycle', async () => {
  const bench = new TestBench(counting);
  bench.poke('limit', 5);
  const file = scratchDump();
  const trace = bench.trace(file);
  expect(() => bench.step(1000)).toThrow('within the limit');
  trace.close();
  const dump = await read(file);
  expect([dump.endtime, valueAt(dump, 'My_top.ticker.count', Infinity)]).toEqual(['60', 5n]);
});

test('a dump streams: little is held back, and what is on the disk at any moment is whole cycles', async () => {
  const bench = new TestBench(counting);
  const file = scratchDump();
  const trace = bench.trace(file);
  expect((await read(file)).signal).toHaveLength(6);
  const before = process.memoryUsage().arrayBuffers;
  bench.step(200_000);
  const grown = process.memoryUsage().arrayBuffers - before;

  const text = readFileSync(file, 'latin1');
  // The whole is too much for vcd-parser, so it reads the first cycle and the last few.
  const ending = await parser.parse(
    text.slice(0, text.indexOf('\n#10\n')) + text.slice(text.indexOf('\n#', text.length - 300)),
  );
  const lastCycle = Math.floor(Number(ending.endtime) / CYCLE_TIME);
  expect(text.endsWith(`#${lastCycle * CYCLE_TIME + CYCLE_TIME / 2}\n0%\n`)).toBe(true);
  expect(valueAt(ending, 'My_top.ticker.held', Infinity)).toBe(BigInt(lastCycle));

  trace.close();
  const { size } = statSync(file);
  expect(size).toBeGreaterThan(10e6);
  expect(size - text.length).toBeLessThan(300e3);
  expect(grown).toBeLessThan(1e6);
});

test('a file that cannot be written says why, and leaves the bench as it was', () => {
  const bench = new TestBench(counting);
  const folder = scratchFolder();
  expect(() => bench.trace(folder)).toThrow(new hdl.UserError(`cannot write ${folder}: it is a folder`));
  expect(() => bench.trace(join(folder, 'no', 'run.vcd'))).toThrow('its folder does not exist');
  if (existsSync('/dev/full')) expect(() => bench.trace('/dev/full')).toThrow('the disk is full');
  bench.step(3);
  expect(bench.peek('ticker.count')).toBe(3);
});

test('a trace that finds no room gives back what it took', () => {
  const bench = new TestBench(counting);
  const open = Array.from({ length: 16 }, () => bench.record([], () => {}));
  expect(() => bench.trace(scratchDump())).toThrow('too many recordings and traces are open; close one first');
  open[0].close();
  expect(() => bench.trace(scratchDump()).close()).not.toThrow();
});

test('a dump refuses to go back in time, and stays valid', async () => {
  const bench = new TestBench(counting);
  const snapshot = bench.snapshot();
  const file = scratchDump();
  const trace = bench.trace(file);
  bench.step(3);
  bench.restore(snapshot);
  expect(() => bench.step()).toThrow('a waveform cannot go back from cycle 2 to 0');
  trace.close();
  expect((await read(file)).endtime).toBe('30');
});

test('identifier codes are distinct, and never look like a time or a keyword', () => {
  const codes = Array.from({ length: 10_000 }, (_, index) => identifierCode(index));
  expect(new Set(codes).size).toBe(codes.length);
  expect(codes.filter((code) => !/^[%-~]+$/.test(code))).toEqual([]);
});
