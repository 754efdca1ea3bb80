import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { build, run } from '../../../host/index.ts';
import { runScheme } from './run-scheme.ts';

const ESCAPE = { placement: 'escape' } as const;

const SITES = `(define kept #f)
(define (keep! x) (set! kept x))
(define (first p) (car p))
(define (wrap x) (cons x 0))
(define (count-down p) (if (= (car p) 0) 0 (count-down (cons (- (car p) 1) 0))))
(define (downward n) (+ 1 (first (cons n n))))
(define (stored n) (keep! (cons n n)) n)
(define (part n) (+ 1 (caar (wrap (cons n n)))))
(define (last-call n) (first (cons n n)))
(define (hinted n) (+ 1 (first (in-heap (cons n n)))))
(define (failing n) (let ((p (cons n n))) (if (< (first p) 0) (error "negative" p) n)))
(display (measured (+ (count-down '(3)) (downward 1) (stored 2) (part 3) (last-call 4) (hinted 5) (failing 6))))`;

test('what will escape goes to the heap, and the listing says why', async () => {
  const built = await build({ file: 'test.scm', text: SITES }, ESCAPE);
  const listing = built.listing();
  const remarkOn = (name: string) => listing.split(`\n${name}:\n`)[1].match(/# ((?:in the heap|on the stack).*)/)![1];
  expect(['wrap', 'count-down', 'downward', 'stored', 'part', 'last-call', 'hinted', 'failing'].map(remarkOn)).toEqual([
    'in the heap: it may be returned at test.scm:4:18',
    'in the heap: it may be passed on by a tail call at test.scm:5:44',
    'on the stack: no usual path lets it escape',
    'in the heap: it may be stored at test.scm:2:19',
    'in the heap: it may be part of an object made at test.scm:4:18',
    'on the stack: the tail call at test.scm:9:23 keeps the frame for it',
    'in the heap: a hint or a rare path puts it there',
    'on the stack: no usual path lets it escape',
  ]);
  const streams = new CapturedStreams();
  const { statistics } = await run({ file: 'test', bytes: built.elf }, { engine: 'isa', checkTro: true, streams });
  expect(streams.stdout.toString()).toBe('24');
  // Three pairs in the loop, and one each in `stored`, `part`, `wrap` and `hinted`.
  expect(statistics).toMatchObject({ heapWords: 2 * 7, evictedWords: 0, traps: { eviction: 0 } });
});

describe('feedback', () => {
  /** One pair in a hundred is kept, and a capture takes every vector. */
  const text = `(define kept #f)
    (define (sample! p) (when (= (car p) 50) (set! kept p) (set-cdr! kept 1000)))
    (define (pause v) (call/cc (lambda (k) k)) (vector-ref v 0))
    (define (turn i) (let ((p (cons i 0))) (sample! p) (+ (cdr p) (if (eq? p kept) 1 0))))
    (define (paused i) (+ 1 (pause (vector i))))
    (define (total f) (do ((i 0 (+ i 1)) (sum 0 (+ sum (f i)))) ((= i 100) sum)))
    (display (total paused))
    (display (list (measured (total turn))))`;
  const folder = mkdtempSync(join(tmpdir(), 'feedback-'));
  const feedback = join(folder, 'saved.json');
  beforeAll(() => runScheme(text, { saveFeedback: feedback }));
  afterAll(() => rmSync(folder, { recursive: true }));

  test('overrules the analysis in both directions', async () => {
    const { listing, files } = await build({ file: 'moved.scm', text }, { ...ESCAPE, feedback });
    expect(
      listing()
        .match(/# .*feedback.*/g)!
        .sort(),
    ).toEqual([
      '# in the heap: the feedback has 100% of it evicted',
      '# on the stack: the feedback has 0% of it evicted',
      '# on the stack: the feedback has 1% of it evicted',
    ]);
    // This is how a sweep knows that a saved result depends on the file.
    expect(files).toContain(feedback);
  });

  test.for([{}, { tro: 'software', handlers: 'hardwired' }] as const)(
    'leaves the rare escape to a check: %o',
    async (checks) => {
      const { stdout, statistics } = await runScheme(text, { ...ESCAPE, feedback, ...checks });
      expect([stdout, statistics.traps.eviction]).toEqual(['5050(1001)', 1]);
      expect(statistics.heapWords).toBeLessThan(2 * 20);
    },
  );

  test('is refused if it is stale or damaged', async () => {
    const good = readFileSync(feedback, 'utf8');
    const faults = [
      [good.replace(/"sha256": "./, '"sha256": "x'), 'is for another program, or test.scm has changed'],
      [good.slice(0, -20), 'is damaged (not JSON)'],
      [good.replace('"version": 1', '"version": 2'), 'comes from a later Flophouse'],
      [good.replace('"store": 0', '"store": 1e9'), 'more words are evicted than were made'],
    ];
    const bad = join(folder, 'bad.json');
    for (const [contents, fault] of faults) {
      writeFileSync(bad, contents);
      await expect(build({ file: 'test.scm', text }, { ...ESCAPE, feedback: bad })).rejects.toThrow(fault);
    }
  });
});
