import { expect, test, vi } from 'vitest';
import { TranslatingEngine } from '../../../emulator/engines/isa/translating-engine.ts';
import { build, CapturedStreams, run, type RunOptions } from '../../../host/index.ts';
import { sum } from '../../../host/run/statistics.ts';
import { runCaptured } from './executables.ts';

const KEEPER = {
  file: 'keep.scm',
  text: `(define kept '())
    (define (keep! n)
      (set! kept (cons (vector n n) kept)))
    (do ((i 0 (+ i 1))) ((= i 100)) (keep! i))
    (display (length kept))`,
};

const runKeeper = (options: RunOptions) => run(KEEPER, { engine: 'isa', streams: new CapturedStreams(), ...options });

test('source and the executable built from it give the same statistics', async () => {
  const options = { checks: 'software', stackCache: 1024 } as const;
  const built = await runCaptured((await build(KEEPER, options)).elf);
  expect(built.stdout).toBe('100');
  expect({ ...built.statistics, program: 'keep.scm' }).toEqual((await runKeeper(options)).statistics);
});

test.each([{}, { handlers: 'software' }, { checks: 'software' }] as const)(
  'with %o, the eviction report finds the line, and agrees with the counters',
  async (options) => {
    const { evictions, statistics } = await runKeeper({ ...options, evictionReport: true, checkTro: true });
    // A pair is two words, and a vector of two is four with its header and padding.
    expect(evictions![0]).toMatchObject({ place: 'keep.scm:3', allocatedWords: 600, evictedBy: { store: 600 } });
    expect(sum(evictions!.map(({ evictedWords }) => evictedWords))).toBe(statistics.evictedWords);
  },
);

test('without lazy allocation, the report accounts for every word in the heap', async () => {
  const { evictions, statistics } = await runKeeper({ alloc: 'heap', evictionReport: true });
  expect(sum(evictions!.map(({ allocatedWords }) => allocatedWords))).toBe(statistics.heapWords);
});

test('the model translates a program that nothing watches, and counts as its interpreter does', async () => {
  const translated = vi.spyOn(TranslatingEngine.prototype, 'run');
  const watched = await runKeeper({ checkTro: true });
  expect(translated).not.toHaveBeenCalled();
  const { statistics } = await runKeeper({});
  expect(translated).toHaveBeenCalled();
  translated.mockRestore();
  expect({ ...statistics, config: {} }).toEqual({ ...watched.statistics, config: {} });
});

test.each([{}, { strategy: 'stack-heap' }] as const)(
  'with %o, the eviction report charges what a built-in makes to the line that called it',
  async (options) => {
    const text = `(define (inner n)
        (length (map - (make-list 3 n))))
      (define numbers (make-list 200 0))
      (define lengths (map inner numbers))
      (display (length lengths))`;
    const settings = { ...options, engine: 'isa', stackCache: 512, evictionReport: true } as const;
    const { evictions } = await run({ file: 'a.scm', text }, { ...settings, streams: new CapturedStreams() });
    const words = Object.fromEntries(evictions!.map(({ place, allocatedWords }) => [place, allocatedWords]));
    expect(words).toMatchObject({ 'a.scm:2': 200 * 2 * 3 * 2, 'a.scm:3': 200 * 2, 'a.scm:4': 200 * 2 });
  },
);
