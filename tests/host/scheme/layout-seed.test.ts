import { expect, test } from 'vitest';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { run } from '../../../host/index.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { compileScheme } from '../../../host/scheme/compiler/compile.ts';
import { heapLayout } from '../../../host/scheme/compiler/link/heap.ts';
import { completeTarget } from '../../../host/scheme/compiler/target.ts';

const text = `
  (define (count-up n) (if (= n 0) '() (cons n (count-up (- n 1)))))
  (define (sum items) (call/cc (lambda (k) (if (null? items) (k 0) (+ (car items) (sum (cdr items)))))))
  (define (repeat n total) (if (= n 0) total (repeat (- n 1) (+ total (sum (count-up 100))))))
  (display (repeat 60 0))`;

const build = (seed) =>
  compileScheme({ file: 'test.scm', text }, completeTarget({ heap: 2 ** 16, stackCache: 1024 }), seed).elf;

async function outcome(bytes) {
  const streams = new CapturedStreams('');
  const { statistics } = await run({ file: 'test', bytes }, { engine: 'isa', streams });
  return { output: streams.stdout.toString(), ...statistics };
}

test('a seed always gives the same executable, which records it, and another seed gives another order', () => {
  const [plain, first, second] = [0, 1, 2].map((seed) => executableProgram('test', build(seed)).info);
  expect([plain, first, second].map(({ layoutSeed }) => layoutSeed)).toEqual([0, 1, 2]);
  expect(executableProgram('test', build(1)).info.procedures).toEqual(first.procedures);
  const orders = [plain, first, second].map(({ procedures }) => procedures.map(({ name }) => name));
  expect(new Set(orders.map(String)).size).toBe(3);
  expect(orders[1].toSorted()).toEqual(orders[0].toSorted());
});

test('seeds spread the heap over the sets of a cache, and leave its size alone', () => {
  const heaps = Array.from({ length: 200 }, (_, seed) => heapLayout(completeTarget(), seed));
  expect(heaps[0].start).toBe(0x0a00_0000);
  expect(new Set(heaps.map(({ start }) => (start >> 12) % 16)).size).toBe(16);
  expect(new Set(heaps.map(({ start }) => start % 32))).toEqual(new Set([0, 8, 16, 24]));
  expect(new Set(heaps.map(({ usable, start, end }) => `${usable} ${end - start}`)).size).toBe(1);
});

test('a seed leaves the work alone', async () => {
  const plain = await outcome(build(0));
  const moved = await outcome(build(7));
  expect(moved.output).toBe(String(60 * 5050));
  expect(plain.collections).toBeGreaterThan(1);
  expect([moved.traps, moved.collections, moved.heapWords]).toEqual([plain.traps, plain.collections, plain.heapWords]);
  expect(Math.abs(moved.instructions - plain.instructions)).toBeLessThanOrEqual(4 * (plain.collections + 1));
});
