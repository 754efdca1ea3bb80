/** The generational collector in very small nurseries: against Guile, under qemu-ppc, and as the tools see it. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { build } from '../../../host/program/compile-source.ts';
import { STRATEGIES } from '../../../host/scheme/compiler/strategies/index.ts';
import { Random } from '../../emulator/programs/random.ts';
import { PROGRAMS } from '../../examples/programs.ts';
import { expectKeysToSurvive } from '../../host/scheme/on-demand/moving-keys.ts';
import { MIXES, runScheme, STRATEGY_MIXES } from '../../host/scheme/run-scheme.ts';
import { expectSafeForSpace } from '../../host/scheme/runtime/space.ts';
import { runUnderQemu, scratchFile, toolOutput } from '../tools.ts';
import { PORTABLE_EXTENSIONS, PRELUDE, randomProgram } from './random-program.ts';

const collector = 'generational';

const BATCH = 10;

const CONFIGURATIONS = [
  { checks: 'software', alloc: 'heap' } as const,
  { alloc: 'heap' } as const,
  ...MIXES,
  ...STRATEGY_MIXES.filter(({ strategy }) => strategy !== 'incremental' && STRATEGIES[strategy].generational),
];

test.for(CONFIGURATIONS.map((options, batch) => ({ options, batch })))(
  'random programs print what Guile prints, with $options',
  async ({ options, batch }) => {
    const programs = Array.from({ length: BATCH }, (_, i) => randomProgram(10_000 + batch * BATCH + i)).join('\n');
    const portable = `(use-modules (srfi srfi-9))${PORTABLE_EXTENSIONS}${PRELUDE}${programs}`;
    const expected = toolOutput('guile', ['--no-auto-compile', '-s', scratchFile('programs.scm', portable)]);
    const random = new Random(batch);
    const machine = { nursery: random.pick([16, 64, 256]), stackCache: random.pick([512, 1024]) };
    // Only the default strategy keeps the TRO, and the check is slow.
    const checkTro = !('strategy' in options) && batch % 4 === 2;
    // A small heap is often collected whole. A program that needs more is run again.
    for (let heap = 2 ** 15; ; heap *= 8) {
      const settings = { ...options, ...machine, collector, heap, checkTro, maxCycles: 2e8 } as const;
      const { stdout, stderr, message, statistics } = await runScheme(PRELUDE + programs, settings);
      if (stderr.includes('out of memory') && heap < 2 ** 22) continue;
      expect(stdout, `${JSON.stringify(settings)} ${message ?? stderr}`).toBe(expected);
      return expect(statistics.collections).toBeGreaterThan(10);
    }
  },
);

test.for(PROGRAMS)('$name runs under qemu-ppc', async ({ file, text, output }) => {
  const { elf } = await build(
    { file, text },
    { collector, checks: 'software', alloc: 'heap', nursery: 256, heap: 2 ** 19 },
  );
  const { status, stdout } = runUnderQemu(elf);
  expect([status, stdout.toString()]).toEqual([0, output]);
});

test.for([
  { nursery: 2048 },
  { nursery: 0, checks: 'software' },
  { nursery: 64, checks: 'software', alloc: 'heap' },
] as const)('a table keeps its keys through minor and major collections, with %o', async (options) => {
  await expectKeysToSurvive({ collector, ...options });
});

test('a dead variable keeps nothing alive', () => expectSafeForSpace({ collector, checks: 'software' }));

test.for([{ checks: 'software', alloc: 'heap' }, { alloc: 'lazy' }] as const)(
  'the tools count rightly, with %o',
  async (mix) => {
    // Each vector takes 256 words and fills the nursery, and only the latest is live.
    const text = `
    (define kept #f)
    (define (keep n) (do ((i 0 (+ i 1))) ((= i n)) (set! kept (make-vector 255 i))))
    (keep 3)
    (measured (keep 40))`;
    const trapLog = scratchFile('traps.jsonl', '');
    const options = { collector, ...mix, nursery: 16, engine: 'lockstep', evictionReport: true, trapLog } as const;
    const { statistics, evictions } = await runScheme(text, options);
    const events = readFileSync(trapLog, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const collections = events.filter(({ event }) => event === 'collection').slice(-30, -1);
    expect(statistics.collections).toBe(40);
    expect(statistics.heapWordsBy.program + statistics.evictedWords).toBe(40 * 256);
    expect(Math.max(...evictions!.map(({ allocatedWords }) => allocatedWords))).toBe(43 * 256);
    for (const { words, cycles } of collections) {
      // The frame that was on the stack survives too.
      expect(words - 256).toSatisfy((frames: number) => frames >= 0 && frames < 16);
      expect(statistics.longestPause).toBeGreaterThanOrEqual(cycles - 10);
      expect(statistics.longestPause).toBeLessThan(2 * cycles);
    }
  },
);
