import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { completeTarget } from '../../../../host/scheme/compiler/target.ts';
import { outputOf, runScheme } from '../run-scheme.ts';

const GENERATIONAL = { collector: 'generational', checks: 'software', alloc: 'heap', checkTro: false } as const;

test('the write barrier sees every kind of store', async () => {
  const text = readFileSync(new URL('old-to-young.scm', import.meta.url), 'utf8');
  expect(await outputOf(text, { ...GENERATIONAL, nursery: 1024, heap: 2 ** 17 })).toBe('done');
});

/** Makes old data of every kind in proportion to `size`, and then measures the same work, which touches each. */
const besideOldData = (size: number) => `
  (define literal '#(${'(0) '.repeat(size)}))
  (define items (iota ${10 * size}))
  (define large (make-vector ${10 * size} items))
  (define table (make-hash-table eq?))
  (do ((i 0 (+ i 1))) ((= i ${size}))
    (hash-table-set! table (list i) (string->symbol (number->string i))))
  (define garbage #f)
  (define (work rounds)
    (do ((i 0 (+ i 1))) ((= i rounds))
      (let ((key (list i)))
        (hash-table-set! table key i)
        (vector-set! large i key)
        (set! garbage (make-vector 250 key))
        (unless (eqv? (hash-table-ref table key) i) (error "lost" i)))))
  (define (deep n)
    (if (> n 0) (+ 1 (deep (- n 1))) (begin (work 4) (measured (work 30)) (vector-length literal))))
  (display (deep ${size}))`;

test('minor collections take no longer beside an old generation ten times as large', async () => {
  const options = { ...GENERATIONAL, nursery: 1024, engine: 'rtl', fastForward: true } as const;
  const { stdout, statistics: small } = await runScheme(besideOldData(300), options);
  const { statistics: large } = await runScheme(besideOldData(3000), options);
  expect([stdout, small.collections, large.collections]).toEqual(['600', 30, 30]);
  expect(large.cyclesBy.collection).toBeLessThan(1.1 * small.cyclesBy.collection!);
  expect(large.longestPause).toBeLessThan(1.1 * small.longestPause!);
  // Nor does the program pay for them afterwards, by hashing the table again.
  expect(large.instructions).toBeLessThan(1.1 * small.instructions);
});

test('it runs out of memory when half the heap is live, and not before', async () => {
  const keep = (pairs: number) => `(display (length (make-list ${pairs} 0)))`;
  expect(await outputOf(keep(3800), { ...GENERATIONAL, heap: 2 ** 16 })).toBe('3800');
  const { status, stderr } = await runScheme(keep(4100), { ...GENERATIONAL, heap: 2 ** 16 });
  expect([status, stderr]).toEqual([70, expect.stringContaining('out of memory: more than 32768 bytes')]);
});

test('a strategy that it cannot serve is refused', () => {
  expect(() => completeTarget({ collector: 'generational', strategy: 'hdb' })).toThrow(
    '--strategy hdb changes or moves its frames with no write barrier; ' +
      '--collector generational works with incremental, gc, stack, chunked and stack-heap',
  );
});
