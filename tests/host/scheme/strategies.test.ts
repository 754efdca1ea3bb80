/** What the papers say of the strategies. tests/peers/scheme/strategies.test.ts runs more under every one. */
import { describe, expect, test } from 'vitest';
import { completeTarget } from '../../../host/scheme/compiler/target.ts';
import { exampleText } from './cases.ts';
import { outputOf, runExample, runScheme } from './run-scheme.ts';

describe('a non-tail call takes no more instructions than in Clinger’s listing', () => {
  /** The five that are common to every listing, and the callee's `blr`. */
  const COMMON = 6;

  test.for([
    ['gc', 8, 0],
    ['spaghetti', 12, 0],
    ['heap', 8, 2],
    ['stack-heap', 4, 2],
    ['stack', 2, 2],
    ['chunked', 2, 2],
    ['incremental', 2, 2],
    ['hdb', 2, 2],
  ] as const)('%s: %i, and %i more for a software overflow test', async ([strategy, listed, test]) => {
    const count = async (overflow: 'hardware' | 'software') => {
      const options = { strategy, alloc: 'heap', checks: 'software', overflow } as const;
      return Number(await outputOf(exampleText('continuations/call-cost'), options)) - COMMON;
    };
    const software = await count('software');
    expect(software).toBeGreaterThan(0);
    expect(software).toBeLessThanOrEqual(listed + test);
    // Where the listing has a test of its own, the software count has met it already.
    if (test > 0) expect(await count('hardware')).toBeLessThanOrEqual(listed);
  });
});

test.for([
  ['gc', '1 1 1 1'],
  ['heap', 'N 1 1 N'],
  ['stack', 'N N N 1'],
  ['stack-heap', 'N 1 1 N'],
  ['incremental', 'N 1 1 N'],
  ['hdb', '1 1 1 N'],
] as const)('under %s, capture, recapture, throw and returns grow as %s (Figure 2)', async ([strategy, orders]) => {
  const options = { strategy, alloc: 'heap', checks: 'software', stackCache: 2 ** 16 } as const;
  const lines = (await outputOf(exampleText('continuations/growth'), options)).trim().split('\n');
  const [[few, ...shallow], [many, ...deep]] = lines.map((line) => line.match(/-?\d+/g)!.map(Number));
  const perFrame = deep.map((cost, i) => (cost - shallow[i]) / (many - few));
  expect(perFrame.map((cost) => (cost >= 0.9 ? 'N' : Math.abs(cost) < 0.1 ? '1' : cost)).join(' ')).toBe(orders);
});

test('a second return shows which map2 has side effects', async () => {
  expect((await runExample('continuations/map2')).stdout).toBe('(0 1 4 9 100)\n(0 1 4 9 100)\n(16 9 100)\n');
});

test('the lecture’s machine copies its 13 words, and leaks a cycle only under reference counts', async () => {
  expect((await runExample('continuations/machine', { checkTro: false })).stdout.split('\n')).toEqual([
    '(to-space (3 2 5 1 75 2 3) registers (0 3))',
    // The cycle is a closure and a binding, in cells of four words.
    '(counting (result 55 leaked 0) (result 55 leaked 8))',
    '(marking (result 55 leaked 0) (result 55 leaked 0))',
    '(copying (result 55 leaked 0) (result 55 leaked 0))',
    '',
  ]);
});

describe('Mateu’s frame heap', () => {
  test('serves a long run of coroutines with no general collection, where stack-heap needs many', async () => {
    const machine = { heap: 2 ** 17, stackCache: 512, checkTro: false };
    const pruned = await runExample('continuations/fringe-hooks', { ...machine, strategy: 'coroutine' });
    const collected = await runExample('continuations/fringe-hooks', { ...machine, strategy: 'stack-heap' });
    expect([pruned.stdout, collected.stdout]).toEqual(['(#t #f #f)\n', '(#t #f #f)\n']);
    expect(pruned.statistics.traps.overflow).toBeGreaterThan(500);
    expect(pruned.statistics.collections).toBe(0);
    expect(collected.statistics.collections).toBeGreaterThan(10);
  });

  test('reclaims the frames of abandoned hooks, and only those', async () => {
    const program = (keep: string) => `
      (define (dive n hook) (if (= n 0) (suspend/resume! hook hook) (+ 1 (dive (- n 1) hook))))
      (define (suspended) (coroutine (lambda (hook) (dive 200 hook))))
      (define first (suspended))
      (define kept '())
      (do ((i 0 (+ i 1))) ((= i 200)) (let ((hook (suspended))) (if ${keep} (set! kept (cons hook kept)))))
      (display (list (suspend/resume! first 0) (length kept)))`;
    const options = { strategy: 'coroutine', heap: 2 ** 16, stackCache: 512, checkTro: false } as const;
    const abandoned = await runScheme(program('(= i 7)'), options);
    expect(abandoned.stdout).toBe('(200 1)');
    expect(abandoned.statistics.collections).toBeGreaterThan(0);
    const held = await runScheme(program('#t'), options);
    expect([held.status, held.stderr]).toEqual([70, expect.stringContaining('out of memory')]);
  });
});

test('a one-shot continuation cannot be called twice, unless call/cc has promoted it', async () => {
  const program = `
    (define count 0)
    (write (guard (e (#t (list count (error-object-message e))))
             (let ((once (call/1cc (lambda (k) (k k)))))
               (set! count (+ count 1))
               (once once))))
    (define saved #f)
    (define returns 0)
    (display (+ 1 (call/1cc (lambda (k) (+ 10 (call/cc (lambda (k) (set! saved k) 0)))))))
    (set! returns (+ returns 1))
    (if (< returns 3) (saved returns))`;
  expect(await outputOf(program, { strategy: 'one-shot' })).toBe(
    '(1 "a one-shot continuation has been used already")111213',
  );
});

test('a countdown pre-empts threads', async () => {
  expect((await runExample('continuations/threads')).stdout).toBe('(fib 5 = 5)\n(fib 10 = 55)\n(fib 15 = 610)\n');
});

test('a strategy with no lazy form names those that have one', () => {
  expect(() => completeTarget({ strategy: 'hdb', alloc: 'lazy' })).toThrow(
    '--strategy hdb has no lazy form; --alloc lazy works with incremental and mta',
  );
});

// R7RS 6.10 asks this of any second return.
test('a second escape into `map` or `vector-map` leaves the first result as it was', async () => {
  const text = `
    (define (twice map items)
      (let* ((hook #f) (results '())
             (result (map (lambda (x) (if (= x 2) (coroutine (lambda (h) (set! hook h) x)) x)) items)))
        (set! results (cons result results))
        (if (null? (cdr results)) (escape hook 9) (display results))))
    (twice map '(1 2 3))
    (twice vector-map '#(1 2 3))`;
  expect(await outputOf(text)).toBe('((1 9 3) (1 2 3))(#(1 9 3) #(1 2 3))');
});
