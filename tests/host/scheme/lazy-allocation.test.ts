import { describe, expect, test } from 'vitest';
import { CASES, exampleText } from './cases.ts';
import { runScheme } from './run-scheme.ts';

const LEVELS = [{}, { handlers: 'software' }, { checks: 'software' }] as const;

/** The counts follow from the layouts: a pair has 2 words, and a flonum or a record of two fields 4. */
const APPLICATIONS = [
  { name: 'a-objects', output: '17\n', evictions: 0, words: 0 },
  // The returned closure: a header, its code, one variable and padding.
  { name: 'b-closures', output: '5052\n', evictions: 1, words: 4 },
  { name: 'c-promises', output: '42\n', evictions: 0, words: 0 },
  { name: 'f-rest-lists', output: '21\n', evictions: 1, words: 4 },
  { name: 'g-tail-calls', output: '10000\n', evictions: 10000, words: 20000 },
  // A result in the popped frame always traps. What the caller expects decides whether anything moves.
  { name: 'i-expectation', output: 'found\n', evictions: 2, words: 0 },
  { name: 'j-complex-division', output: '(1 2)\n', evictions: 4, words: 4 },
  { name: 'j-multiple-values', output: '11\n', evictions: 1, words: 0 },
  // One trap keeps the product's frame, and each of the 20 stores finds the same copy.
  { name: 'k-functional-objects', output: '#t1.5\n', words: 4, forwardings: 0 },
];

describe.for(APPLICATIONS.map((row, i) => ({ ...row, level: LEVELS[i % LEVELS.length] })))('$name', (row) => {
  test.for([...new Set([LEVELS[0], row.level])])('with %o', async (options) => {
    const { stdout, statistics } = await runScheme(exampleText(`lazy-allocation/${row.name}`), options);
    expect(stdout).toBe(row.output);
    expect(statistics).toMatchObject({
      heapWords: row.words,
      evictedWords: row.words,
      traps: { overflow: 0, underflow: 0 },
    });
    if (row.evictions !== undefined) expect(statistics.traps.eviction).toBe(row.evictions);
    if (row.forwardings !== undefined) expect(statistics.entries.forwarding).toBe(row.forwardings);
  });
});

test('tail calls that keep their frames run in bounded space', async () => {
  const { stdout, statistics } = await runScheme(exampleText('lazy-allocation/g-tail-calls'), {
    tailCalls: 'keep',
    heap: 4096,
  });
  expect(stdout).toBe('10000\n');
  // A frame has 16 bytes, and only the two frames that started the loop are ever spilled.
  const overflows = Math.floor((10000 * 16) / 8192);
  expect(statistics).toMatchObject({ heapWords: 2 * 4, collections: 0, traps: { overflow: overflows, eviction: 0 } });
});

test('a second capture copies only the frame that has come back', async () => {
  const { stdout, statistics } = await runScheme(exampleText('lazy-allocation/h-continuations'));
  expect(stdout).toBe('100\n');
  // Each frame takes 4 words in the heap: 101 of `descend` and 2 that called it, then one again.
  expect(statistics).toMatchObject({ entries: { capture: 2 }, heapWordsBy: { capture: 4 * 104 } });
  expect(statistics.traps).toEqual({ eviction: 0, overflow: 0, underflow: 103 });
});

test('what is only passed down stays out of the heap', async () => {
  const { text } = CASES.find(({ name }) => name === 'downward-only')!;
  const [lazy, heap] = [await runScheme(text), await runScheme(text, { alloc: 'heap' })];
  expect(heap.statistics.heapWords).toBeGreaterThan(2 * 20000);
  expect(lazy.statistics.heapWords).toBeLessThan(heap.statistics.heapWords / 10);
});

test('the hint puts an object straight in the heap', async () => {
  const { statistics } = await runScheme('(define (make n) (in-heap (cons n n))) (define kept (measured (make 1)))');
  expect(statistics).toMatchObject({ heapWords: 2, evictedWords: 0, traps: { eviction: 0 } });
});

test('code that only a cold path of a built-in leads to still allocates lazily', async () => {
  const program = `(define (first p) (car p))
    (define (pick x) (if (< x 0.5) (+ 1 (first (cons 1 2))) 0))
    (define (boxed x) (if (eqv? x 1.5) (+ 1 (first (cons 1 2))) 0))
    (display (measured (+ (pick 0.25) (boxed 1.5))))`;
  const { stdout, statistics } = await runScheme(program);
  expect([stdout, statistics.heapWords]).toEqual(['4', 0]);
});
