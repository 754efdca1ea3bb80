import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, elaborate, input, output, sint, uint } from '../../../hdl/language/index.ts';
import { buildWithVerilator, VerilatedBench, type VerilatedOptions, type VerilatorBuild } from '../../../host/index.ts';
import { scratchFolder } from '../tools.ts';

/** Has a value in each of the sizes in which Verilator keeps them. */
const ports = { stride: input(uint(4), 1), wide: input(uint(70)), sum: output(uint(70)), below: output(sint(12)) };
const netlist = elaborate(
  component('Tally', { ...ports, done: output(Bit) }, (io) => {
    const count = hdl.register('count', uint(12));
    const total = hdl.register('total', uint(70));
    const table = hdl.memory('table', uint(40), 2048);
    count.set(count.add(io.stride.zext(12)));
    total.set(total.add(io.wide).add(table.read(count).zext(70)));
    table.write(count, total.low(40));
    io.sum.set(total.xor(io.wide));
    io.below.set(count.neg().asSigned());
    io.done.set(count.eq(1500));
    hdl.assert(count.ne(1600), 'went "too" far');
  }),
);

function open(build: VerilatorBuild, options?: VerilatedOptions): VerilatedBench {
  const bench = new VerilatedBench(build, options);
  onTestFinished(() => bench.close());
  return bench;
}

function exercise(bench: TestBench | VerilatedBench): unknown[] {
  const { words } = bench.memory('table');
  [words[0], words[2 * 700 + 1]] = [0xdead_beef, 0xab];
  bench.poke('wide', 3n << 67n);
  const seen: unknown[] = [bench.peekBits('sum'), bench.run(10, 'done'), bench.peek('count'), bench.peek('below')];
  bench.poke('stride', 2);
  seen.push(bench.run(5000, 'done'), bench.cycle, bench.peekBits('sum'), words[2 * 702], words[2 * 702 + 1]);
  try {
    bench.step(100);
  } catch (error) {
    seen.push(String(error), bench.cycle);
  }
  bench.step(2);
  return [...seen, bench.peek('count')];
}

test('any design builds once, even from two runs at a time, and behaves as on our bench', async () => {
  const options = { cache: join(scratchFolder(), 'a cache'), read: ['count'], write: ['table'] };
  const racers = await Promise.all([0, 1].map(() => buildWithVerilator(netlist, options)));
  const again = await buildWithVerilator(netlist, options);
  expect([...racers, again].map(({ reused }) => reused)).toEqual([false, false, true]);
  expect(racers.map(({ seconds }) => seconds)).toContain(again.seconds);
  expect(readdirSync(dirname(again.executable)).sort()).toEqual(['entry.json', 'simulation']);

  const expected = exercise(new TestBench(netlist));
  expect(expected).toContainEqual(expect.stringContaining('in cycle 805: went "too" far'));
  for (const build of racers) expect(exercise(open(build))).toEqual(expected);

  expect(() => open(again).peek('total')).toThrow('use peekBits');
  expect(() => open(again).peekBits('total')).toThrow('`total` is out of reach; name it in `read`');
  expect(() => open(again, { vcd: 'a.vcd' })).toThrow('built without `trace`');
  const broken = join(scratchFolder(), 'simulation');
  writeFileSync(broken, '#!/bin/sh\necho no room >&2\n', { mode: 0o755 });
  expect(() => open({ ...again, executable: broken }).step()).toThrow('ended unexpectedly\nno room');
});

test('Verilator writes its own waveform, a time step for each cycle', async () => {
  const vcd = join(scratchFolder(), 'run.vcd');
  const bench = open(await buildWithVerilator(netlist, { cache: scratchFolder(), trace: true }), { vcd });
  bench.step(6);
  bench.close();
  const text = readFileSync(vcd, 'utf8');
  const code = /\$var wire +12 (\S+) count /.exec(text)![1];
  const changes = text.split('\n').filter((line) => line.startsWith('#') || line.endsWith(` ${code}`));
  expect(changes).toEqual([0, 1, 2, 3, 4, 5].flatMap((n) => [`#${n}`, `b${n.toString(2).padStart(12, '0')} ${code}`]));
});
