import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Observer } from '../../../../emulator/engines/isa.ts';
import { TroChecker } from '../../../../emulator/observers/tro-checker.ts';
import { CapturedStreams } from '../../../../emulator/process/streams.ts';
import { ACTIVITIES } from '../../../../hdl/processor/architecture/traps.ts';
import { runWith, type RunOptions } from '../../../../host/run/run.ts';
import { ENTRY_TABLE } from '../../../../host/scheme/compiler/runtime-words.ts';
import { completeTarget } from '../../../../host/scheme/compiler/target.ts';
import { exampleText } from '../cases.ts';
import { outputOf, runScheme } from '../run-scheme.ts';

const eviction = 'incremental';

const CHECKS = ['hardware', 'software'] as const;

const spreadOver = (frames: number) =>
  exampleText('lazy-allocation/incremental-eviction').replace('(define frames 500)', `(define frames ${frames})`);

async function longestPause(frames: number, options: RunOptions = {}) {
  const { stdout, statistics } = await runScheme(spreadOver(frames), { ...options, engine: 'rtl' });
  expect(stdout).toBe(`${(frames * (frames + 1)) / 2}\n`);
  // The whole list is on the stack when it is stored, and each pair moves once.
  expect(statistics).toMatchObject({ evictedWords: 2 * frames, traps: { overflow: 0 } });
  return statistics.longestPause!;
}

test.for(CHECKS)("in %s, 500 frames pause at most twice as long as 50, and a fifth of microcode's", async (checks) => {
  const pause = await longestPause(500, { eviction, checks });
  expect(pause).toBeLessThanOrEqual(2 * (await longestPause(50, { eviction, checks })));
  expect(pause).toBeLessThanOrEqual((await longestPause(500)) / 5);
});

/** The most words that any one pause moves to the heap. */
async function mostMoved(work: string, checks: 'hardware' | 'software') {
  const text = `(define kept #f)
    (define (spread n item items use) (if (= n 0) (use items) (+ 1 (spread (- n 1) item (cons item items) use))))
    ${work}`;
  let [most, before] = [0, 0];
  const observer: Observer = {
    retired(engine) {
      if (ACTIVITIES[engine.activities.current] === 'eviction') return;
      const bytes = engine.counters().heapBytes.eviction;
      [most, before] = [Math.max(most, (bytes - before) / 4), bytes];
    },
    trapped() {},
  };
  expect((await observed(text, observer, { checks })).status).toBe(0);
  return most;
}

function observed(text: string, observer: Observer, options = {}) {
  const settings = { ...options, eviction, engine: 'isa', streams: new CapturedStreams() } as const;
  return runWith({ file: 'test.scm', text }, settings, async () => [{ observer }]);
}

test.for(CHECKS)('no other way to evict the list moves it at once, in %s', async (checks) => {
  const work = `
    (let ((older (list #f))) (spread 100 0 '() (lambda (items) (set-car! older items) 0)))
    (define (add items) (cons 0 items))
    (spread 100 0 '() (lambda (items) (car (add items))))
    (spread 100 0 '() (lambda (items) (do ((i 0 (+ i 1)) (items items (cons i items))) ((= i 3) 0))))
    ;; These two fill the table with entries for one object.
    (spread 100 0 '() (lambda (items) (do ((i 0 (+ i 1))) ((= i 40) 0) (set! kept (cons i items)))))
    (spread 100 (list 1) '() (lambda (items) (set! kept items) 0))`;
  // The pair that is evicted, and when the table is full, the two objects that it leads to.
  expect(await mostMoved(work, checks)).toBeLessThanOrEqual(3 * 2);
});

test.for([
  { heap: 2 ** 16 },
  { checks: 'software', collector: 'generational', nursery: 256, stackCache: 512 },
] as const)('nothing that is left behind is lost, with %o', async (options) => {
  const text = readFileSync(new URL('left-behind.scm', import.meta.url), 'utf8');
  expect(await outputOf(text, { ...options, eviction })).toBe('done');
});

test('an object stays on the stack if the word that led to it is overwritten', async () => {
  const { statistics } = await runScheme(
    `(define kept #f)
     (define (cut n) (let ((items (list n n n))) (set! kept items) (set-cdr! kept '())))
     (measured (cut 1))`,
    { eviction },
  );
  expect(statistics.evictedWords).toBe(2);
});

test('the TRO check allows no pointer that the table lacks, and none to a frame that is popped', async () => {
  const withoutFirst = new TroChecker({ ...ENTRY_TABLE, empty: ENTRY_TABLE.empty + ENTRY_TABLE.entryBytes });
  expect((await observed(spreadOver(3), withoutFirst)).message).toMatch(/^test.scm:10:.* with no entry in the table$/);

  const checker = new TroChecker(ENTRY_TABLE);
  const blindsChecks: Observer = {
    retired(engine, pc) {
      engine.memory.write32(ENTRY_TABLE.youngest, 0);
      checker.retired(engine, pc);
    },
    trapped: (engine, pc) => checker.trapped(engine, pc),
  };
  expect((await observed(spreadOver(3), blindsChecks)).message).toMatch(/TRO violation .* it pops the object at 0x8/);
});

test('it takes software handlers, and refuses what it cannot work with', () => {
  expect(completeTarget({ eviction })).toMatchObject({ tro: 'hardware', handlers: 'software' });
  expect(() => completeTarget({ eviction, handlers: 'microcode' })).toThrow(
    '--handlers microcode keeps no entry table; --eviction incremental works with --handlers software',
  );
  expect(() => completeTarget({ eviction, alloc: 'heap' })).toThrow('and --alloc heap puts none there');
  expect(() => completeTarget({ eviction, strategy: 'mta' })).toThrow('and --strategy mta puts none there');
});
