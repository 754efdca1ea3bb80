import { describe, expect, test } from 'vitest';
import { AssertionFailure, capture, TestBench, textWaveform } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, input, output, register, sint, uint, when } from '../../../hdl/language/index.ts';

const Mode = hdl.enumeration('Mode', ['up', 'down', 'hold']);
const Command = hdl.struct('Command', { mode: Mode, step: sint(8) });

const counter = component('Counter', { command: input(Command), total: output(sint(40)) }, (io) => {
  const sum = register('sum', sint(40));
  const step = io.command.step.sext(40);
  hdl
    .switchOn(io.command.mode)
    .case('up', () => sum.set(sum.add(step)))
    .case('down', () => {
      hdl.assert(sum.gt(-10), 'the sum stays above -10');
      hdl.assert(sum.gt(-12), 'the sum stays above -12');
      sum.set(sum.sub(step));
    });
  io.total.set(sum);
});

const ports = { command: input(Command, { step: 1 }), goal: input(sint(40), 10_000), done: output(Bit) };
const netlist = hdl.elaborate(
  component('Top', ports, (io) => {
    const { total } = hdl.instance('counter', counter, { command: io.command });
    io.done.set(total.eq(io.goal));
    hdl.cat(total, total).named('twice');
    const log = hdl.memory('log', uint(40), 4, [7]);
    when(total.bit(0), () => log.write(total.bits(2, 1), total.asUnsigned()));
    log.read(0).named('oldest');
  }),
);

describe.each(['compiled', 'plain'] as const)('the %s engine', (engine) => {
  const start = (): TestBench => new TestBench(netlist, { engine });

  test('inputs start at their defaults, and a peek sees a poke with no clock', () => {
    const bench = start();
    expect(bench.peekValue('command')).toEqual({ mode: 'up', step: 1 });
    bench.poke('goal', 0);
    expect([bench.peek('done'), bench.cycle]).toEqual([1, 0]);
    bench.poke('command', { step: -3 });
    bench.step(2);
    expect(bench.peekValue('counter')).toEqual({ command: { mode: 'up', step: -3 }, total: -6, sum: -6 });
    expect(bench.peekBits('counter.sum')).toBe(2n ** 40n - 6n);
    expect(bench.peekValue('twice')).toBe(0xff_ffff_fffa_ff_ffff_fffan);
  });

  test('run stops before the cycle that it waits for, across batches, and step does not stop', () => {
    const bench = start();
    expect([bench.run(5000, 'done'), bench.cycle]).toEqual([false, 5000]);
    expect([bench.run(Infinity, 'done'), bench.cycle]).toEqual([true, 10_000]);
    expect([bench.run(1, 'done'), bench.cycle]).toEqual([true, 10_000]);
    bench.step(3);
    expect(bench.peek('counter.total')).toBe(10_003);
  });

  test('the host and the design share a memory, and its elements are signals', () => {
    const bench = start();
    const log = bench.memory('log');
    expect(bench.peek('oldest')).toBe(7);
    log.write(0, 2 ** 39);
    expect([bench.peek('oldest'), ...log.words.subarray(0, 2)]).toEqual([2 ** 39, 0, 128]);
    bench.step(4);
    expect([log.read(0), bench.peek('log.at1')]).toEqual([1n, 3]);
  });

  test('a recording has the cycles in which its condition is high, until it is closed', () => {
    const bench = start();
    const rows: number[][] = [];
    const recording = bench.record(['counter.sum'], (row, cycle) => rows.push([cycle, ...row]), 'done');
    bench.poke('goal', 4500);
    bench.step(5000);
    recording.close();
    recording.close();
    bench.poke('goal', 5001);
    bench.step(5);
    expect(rows).toEqual([[4500, 4500, 0]]);
  });

  test('a snapshot carries registers, inputs, memories and the cycle to another bench', () => {
    const bench = start();
    bench.poke('command.step', 3);
    bench.step(2);
    const snapshot = bench.snapshot();
    const other = new TestBench(netlist, { engine: engine === 'plain' ? 'compiled' : 'plain' });
    other.step(50);
    other.restore(snapshot);
    other.step();
    expect([other.cycle, other.peek('counter.sum')]).toEqual([3, 9]);
    expect(other.peekValue('log')).toEqual({ at0: 7, at1: 3, at2: 0, at3: 0 });
  });

  test('an assertion applies under its conditions, and the first to fail stops the run in its cycle', () => {
    const bench = start();
    bench.poke('counter.sum', -20);
    bench.step(20);
    bench.poke('command', { mode: 'down', step: 6 });
    const cycles: number[] = [];
    bench.record([], (_, cycle) => cycles.push(cycle));
    expect(() => bench.step(100)).toThrow(
      /^tests\/emulator\/simulator\/test-bench\.test\.ts:\d+:\d+: assertion failed in `counter` in cycle 22: the sum stays above -10$/,
    );
    expect([bench.cycle, cycles]).toEqual([23, [20, 21, 22]]);
    expect(() => bench.run(1, 'done')).toThrow(AssertionFailure);
    bench.poke('command.mode', 'hold');
    bench.step(2);
    expect(bench.cycle).toBe(26);
  });

  test('a capture keeps the last cycles, and starts afresh after a restore', () => {
    const bench = start();
    const snapshot = bench.snapshot();
    const window = capture(bench, ['command', { path: 'counter.total', name: 'total' }, 'done'], 4);
    bench.poke('goal', 99);
    bench.step(100);
    bench.poke('command', { mode: 'down', step: -50 });
    bench.step(2);
    expect(`\n${textWaveform(window.waveform())}`).toBe(String.raw`
cycle         98  99  100  101
command.mode |up     |down
command.step |1      |-50
total        |98 |99 |100 |150
done         ____/‾‾‾\_________`);
    bench.restore(snapshot);
    bench.step(2);
    expect(window.waveform()).toMatchObject({ firstCycle: 0, traces: [{}, {}, { values: [0n, 1n] }, {}] });
  });
});

test.each<[string, (bench: TestBench) => unknown]>([
  ['no signal `counter.totl`; did you mean `counter.total`?', (bench) => bench.peek('counter.totl')],
  ['no signal `sum`; did you mean `counter.sum`?', (bench) => capture(bench, ['sum'])],
  ['no memory `lag`; did you mean `log`?', (bench) => bench.memory('lag')],
  ['`command` is not a single signal; it has mode, step', (bench) => bench.peek('command')],
  ['`twice` has 80 bits, too many for a number; use peekBits', (bench) => bench.peek('twice')],
  [
    '`done` is driven by the design; poke a register or an input of the top component',
    (bench) => bench.poke('done', 1),
  ],
  ['`command.step` is sint(8), which cannot hold 128', (bench) => bench.poke('command.step', 128)],
  ['`command.mode` is one of up, down, hold, not `left`', (bench) => bench.poke('command', { mode: 'left' })],
  ['`goal` has 40 bits, but a condition has one', (bench) => bench.run(1, 'goal')],
  ['cannot run for -1 cycles', (bench) => bench.step(-1)],
  ['cannot keep 0 cycles of a waveform', (bench) => capture(bench, ['done'], 0)],
  ['`log` has elements 0 to 3, not 4', (bench) => bench.memory('log').read(4)],
])('%s', (message, misuse) => {
  expect(() => misuse(new TestBench(netlist))).toThrow(new hdl.UserError(message));
});

test('the compiled code can be read, with the names of signals', () => {
  expect(new TestBench(netlist).listing()).toMatch(/i64\.store.*;; counter\.sum/);
});
