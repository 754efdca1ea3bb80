import { expect, test } from 'vitest';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { Random } from '../../emulator/programs/random.ts';
import { MIXES, runScheme, STRATEGY_MIXES } from '../../host/scheme/run-scheme.ts';
import { scratchFile, toolOutput } from '../tools.ts';
import { PORTABLE_EXTENSIONS, PRELUDE, randomProgram } from './random-program.ts';
import type { RunOptions } from '../../../host/run/run.ts';

/** The default strategy at every mix of checks, then the others. */
const CONFIGURATIONS = [...MIXES, ...STRATEGY_MIXES.filter(({ strategy }) => strategy !== 'incremental')];

/** Programs are compiled this many at a time, so that they share the cost of the library. */
const BATCH = 10;

const PROGRAMS = Number(process.env.RANDOM_PROGRAMS ?? BATCH * CONFIGURATIONS.length);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);

const batches = Array.from({ length: PROGRAMS / BATCH }, (_, i) => FIRST_SEED / BATCH + i);

function optionsFor(batch: number) {
  const random = new Random(batch);
  const configuration: RunOptions = CONFIGURATIONS[batch % CONFIGURATIONS.length];
  const { handlers } = configuration;
  return {
    ...configuration,
    // Only the default strategy keeps the TRO.
    checkTro: configuration.strategy === undefined,
    alloc: random.chance(0.15) ? ('heap' as const) : undefined,
    tailCalls: random.pick(TARGET_CHOICES.tailCalls),
    stackCache: random.pick([512, 512, 1024, 8192]),
    engine: random.chance(handlers === 'hardwired' ? 0.5 : 0.1) ? ('lockstep' as const) : ('isa' as const),
    heapLimit: handlers !== 'microcode' && random.chance(0.5) ? ('hardware' as const) : undefined,
  };
}

test.for(batches)('random programs of batch %i print what Guile prints', async (batch) => {
  const programs = Array.from({ length: BATCH }, (_, i) => randomProgram(batch * BATCH + i)).join('\n');
  const portable = `(use-modules (srfi srfi-9))${PORTABLE_EXTENSIONS}${PRELUDE}${programs}`;
  const expected = toolOutput('guile', ['--no-auto-compile', '-s', scratchFile('programs.scm', portable)]);
  expect(expected.match(/\n/g)).toHaveLength(BATCH);
  const options = optionsFor(batch);
  // A small heap is collected often. A program that needs more is run again.
  for (let heap = 2 ** 15; ; heap *= 8) {
    const { stdout, stderr, message } = await runScheme(PRELUDE + programs, { ...options, heap });
    const context = `${JSON.stringify({ ...options, heap })} ${message ?? stderr}`;
    if (!stderr.includes('out of memory') || heap > 2 ** 22) return expect(stdout, context).toBe(expected);
    expect(stdout, context).toBe(expected.slice(0, stdout.length));
  }
});
