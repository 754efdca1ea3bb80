import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { AssertionFailure, capture, TestBench } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, elaborate, input, memory, print, register, uint, when } from '../../../hdl/language/index.ts';
import { scratch } from '../../host/scratch.ts';

const Phase = hdl.enumeration('Phase', ['rest', 'work'], 2);
const Report = hdl.struct('Report', { phase: Phase, debt: hdl.sint(4) });

const counter = component('Counter', { go: input(Bit) }, (io) => {
  const count = register('count', uint(10), 5);
  const log = memory('log', uint(10), 64);
  count.set(count.add(1));
  log.write(0, count);
  log.readSync('seen', 0);
  const report = Report.of({ phase: Phase.unpack(count.low(2)), debt: count.low(4).asSigned() }).named('report');
  when(io.go, () => {
    print('{} {:x} {:b} {{100%}}', count, count, count.low(3));
    hdl.cover(count.bit(0), 'odd');
  });
  when(count.is(8, 10), () => print('{} {}', report, count.repeat(7)));
  hdl.assume(count.ne(20), 'it stops in time');
});

const netlist = elaborate(
  component('Top', { go: input(Bit) }, (io) => void hdl.instance('counter', counter, { go: io.go })),
);

describe.each(['compiled', 'plain'] as const)('the %s engine', (engine) => {
  function start() {
    const lines: string[] = [];
    return {
      lines,
      bench: new TestBench(netlist, { engine, print: (line, cycle) => lines.push(`${cycle}: ${line}`) }),
    };
  }

  test('prints in the order of the source, under the enclosing conditions', () => {
    const { bench, lines } = start();
    bench.step(2);
    bench.poke('go', 1);
    bench.step(2);
    bench.poke('go', 0);
    bench.step(2);
    const sevenOf = (bits: string): bigint => BigInt(`0b${bits.repeat(7)}`);
    expect(lines).toEqual([
      '2: 7 007 111 {100%}',
      '3: 8 008 000 {100%}',
      `3: {phase: rest, debt: -8} ${sevenOf('0000001000')}`,
      `5: {phase: 2, debt: -6} ${sevenOf('0000001010')}`,
    ]);
  });

  test('counts covers, takes them back with a snapshot, and checks assumptions', () => {
    const { bench } = start();
    bench.step(2);
    const early = bench.snapshot();
    bench.poke('go', 1);
    expect(() => bench.step(99)).toThrow(/\d: assumption failed in `counter` in cycle 15: it stops in time$/);
    expect(bench.coverage()).toMatchObject([{ message: 'odd', instance: 'counter', cycles: 7 }]);
    bench.restore(early);
    expect(bench.coverage()[0].cycles).toBe(0);
  });

  test('in reset, registers start again, memories hold, and nothing is checked, counted or printed', () => {
    const { bench, lines } = start();
    bench.step(14);
    const window = capture(bench, ['reset', 'counter.count', 'counter.seen']);
    bench.step();
    lines.length = 0;
    bench.poke('go', 1);
    bench.reset(2);
    expect([lines, bench.coverage()[0].cycles, bench.memory('counter.log').read(0)]).toEqual([[], 0, 19n]);
    bench.step(2);
    expect(window.waveform().traces.map(({ values }) => values.join(' '))).toEqual([
      '0 1 1 0 0',
      '19 20 5 5 6',
      '17 18 18 18 19',
    ]);
    expect(() => bench.step(99)).toThrow(AssertionFailure);
  });

  test('of two writes to one place the later wins, though one between them is in another branch', () => {
    const writes = component('Writes', { a: input(Bit, 1), b: input(Bit, 1) }, (io) => {
      const ram = memory('ram', uint(2), 64);
      when(io.a, () => ram.write(0, 1));
      when(io.a.not(), () => ram.write(0, 2));
      when(io.a, () => when(io.b, () => ram.write(0, 3)));
    });
    const bench = new TestBench(elaborate(writes), { engine });
    bench.step();
    expect(bench.memory('ram').read(0)).toBe(3n);
  });
});

test("a design's own `reset` keeps its name", () => {
  const own = component('Own', { reset: input(Bit) }, (io) => register('seen', Bit).set(io.reset));
  const bench = new TestBench(elaborate(own));
  bench.poke('reset', 1);
  bench.step();
  expect(bench.peek('seen')).toBe(1);
  bench.reset();
  expect(['seen', 'reset', 'reset_'].map((path) => bench.peek(path))).toEqual([0, 1, 0]);
});

test('a save file groups signals by instance, and has a filter for each enumeration', () => {
  const path = scratch();
  const bench = new TestBench(netlist);
  bench.trace(path('run.vcd'), { gtkw: true, filter: (signal) => /phase|^go/.test(signal) }).close();
  expect(readdirSync(path()).sort()).toEqual(['run.filters', 'run.gtkw', 'run.vcd']);
  expect(readFileSync(path('run.filters/Phase.txt'), 'utf8')).toBe('0 rest\n1 work\n');
  expect(readFileSync(path('run.gtkw'), 'utf8').match(/^[-+^].*/gm)).toEqual([
    '+{clock} Top.clock',
    '+{go} Top.go',
    '-counter',
    `^1 ${path('run.filters/Phase.txt')}`,
    '+{report.phase} Top.counter.report.phase[1:0]',
    '-counter',
  ]);
});
