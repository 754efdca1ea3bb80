/** The counts that studies take by watching the model, on programs whose counts are known. */
import { expect, test } from 'vitest';
import { countActivations } from '../../host/studies/clinger/countdown.ts';
import { countEnvironments } from '../../host/studies/clinger/environments.ts';
import { countFrames } from '../../host/studies/clinger/frame-counts.ts';
import { Laboratory } from '../../host/studies/laboratory.ts';
import { countPrunings } from '../../host/studies/mateu/prunings.ts';
import { example } from '../../host/studies/programs.ts';
import { redefined, replaced } from '../../host/studies/variants.ts';

const laboratory = new Laboratory({});
const tak = (operands: string) => replaced(example('benchmarks/calls'), '(tak 18 12 6)', `(tak ${operands})`);

test('frames and calls are counted from the instructions that retire', async () => {
  let recursive = 0;
  const reference = (x: number, y: number, z: number): number =>
    y < x ? (recursive++, reference(reference(x - 1, y, z), reference(y - 1, z, x), reference(z - 1, x, y))) : z;
  reference(9, 6, 3);
  const count = async (strategy: 'stack' | 'stack-heap') => {
    const some = await countFrames(laboratory, tak('9 6 3'), strategy);
    const none = await countFrames(laboratory, tak('3 6 3'), strategy);
    return (['frames', 'nonTailCalls', 'slotAccesses'] as const).map((name) => (some[name] - none[name]) / recursive);
  };
  // One frame: x, y, z and two results are saved, x, y and z are loaded twice, and the results once.
  expect(await count('stack')).toEqual([1, 3, 5 + 8]);
  // A frame for each call: three, four and two values are live across them.
  expect(await count('stack-heap')).toEqual([3, 3, 2 * (3 + 4 + 2)]);
});

test('only the measured region is counted, where a program marks one', async () => {
  const frames = async (main: string) => {
    const text = `(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1))))) ${main}`;
    return (await countFrames(laboratory, { name: 'a', file: 'a', text }, 'stack')).frames;
  };
  const marked = await frames('(depth 500) (measured (depth 30)) (depth 500) (measured (depth 70)) (depth 500)');
  expect(marked).toSatisfy((count: number) => count >= 100 && count < 110);
  expect(await frames('(depth 500)')).toBeGreaterThanOrEqual(500);
});

test("tak has Gabriel's 63,609 activations", async () => {
  expect(await countActivations(laboratory, tak('18 12 6'))).toBe(63_609);
});

test('cells are told from pairs, and closures are counted without their header and code', async () => {
  const text = `(define kept #f)
    (define (counter count step) (lambda () (set! count (+ count step)) count))
    (do ((i 0 (+ i 1))) ((= i 10)) (set! kept (cons (counter i 1) i)))`;
  const { cells, closures, closureWords, copies } = await countEnvironments(laboratory, { name: 'a', file: 'a', text });
  // Both words are in registers, so each takes one store.
  expect({ cells, closures, closureWords, copies }).toEqual({ cells: 10, closures: 10, closureWords: 20, copies: 20 });
});

test('there is a major pruning each time that the minor ones have filled a secondary buffer', async () => {
  const program = redefined(example('continuations/fringe-hooks'), { pairs: 200, times: 40 });
  const [primary, secondary] = [2 ** 10, 2 ** 14];
  const { minor, major, copied } = await countPrunings(laboratory, program, {
    primary,
    frameHeap: primary + 2 * secondary,
  });
  const settings = { strategy: 'coroutine', checks: 'software', stackCache: primary, heap: 2 * secondary } as const;
  const [[{ traps, collections }]] = await laboratory.measure([program], [{ ...settings, engine: 'isa' }]);
  // The last pruning is not counted.
  expect([(minor + major) / traps.overflow, collections]).toEqual([expect.closeTo(1, 2), 0]);
  expect(major).toBeGreaterThan(3);
  expect(Math.abs(major - (minor * copied * primary) / secondary)).toBeLessThanOrEqual(1);
});
