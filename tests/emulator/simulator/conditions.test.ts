import { describe, expect, test } from 'vitest';
import { capture, TestBench, textWaveform, type BenchCondition } from '../../../emulator/simulator/index.ts';
import { Bit, component, elaborate, memory, output, register, uint } from '../../../hdl/language/index.ts';

const counter = elaborate(
  component('Counter', { odd: output(Bit), wraps: output(Bit) }, (io) => {
    const count = register('count', uint(4));
    memory('seen', uint(4), 64).write(count, count);
    count.set(count.add(1));
    io.odd.set(count.bit(0));
    io.wraps.set(count.eq(15));
  }),
);

describe.each(['compiled', 'plain'] as const)('on the %s engine', (engine) => {
  test.each<[BenchCondition, number[]]>([
    [{ path: 'count', from: 3, to: 5 }, [3, 4, 5]],
    [{ path: 'count', from: 14, to: 99 }, [14, 15]],
    [{ any: [{ path: 'count', from: 16 }, { any: [] }] }, []],
    [{ all: ['odd', { not: { path: 'count', from: 2, to: 14 } }] }, [1, 15]],
  ])('%j holds in the cycles %j', (condition, expected) => {
    const bench = new TestBench(counter, { engine });
    const [recorded, watched]: number[][] = [[], []];
    bench.record([], (_, cycle) => recorded.push(cycle), condition);
    bench.watch(condition, () => watched.push(bench.peek('count')));
    expect(bench.run(100, 'wraps')).toBe(true);
    bench.step();
    expect([recorded, watched]).toEqual([expected, expected.filter((cycle) => cycle < 15)]);
  });
});

test('a replay is heard only by its own recordings, and leaves alone a memory that the snapshot lacks', () => {
  const bench = new TestBench(counter);
  const heard: number[] = [];
  bench.record([], (_, cycle) => heard.push(cycle));
  const start = bench.snapshot(['seen']);
  bench.step(4);
  bench.restore(start);
  expect(bench.memory('seen').words[3]).toBe(3);
  bench.replay(() => {
    const again = capture(bench, [{ path: 'count', when: 'odd' }]);
    bench.step(4);
    expect(textWaveform(again.waveform())).toBe('cycle  0   1   2   3\ncount |   |1  |   |3');
  });
  bench.step();
  expect(heard).toEqual([0, 1, 2, 3, 4]);
});
