/** Incremental eviction in lockstep, with `--check-tro`: on the hard cases, and against Guile. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { Random } from '../../emulator/programs/random.ts';
import { CASES } from '../../host/scheme/cases.ts';
import { MIXES, outputOf, runScheme } from '../../host/scheme/run-scheme.ts';
import { scratchFile, toolOutput } from '../tools.ts';
import { PORTABLE_EXTENSIONS, PRELUDE, randomProgram } from './random-program.ts';

const PROGRAMS = Number(process.env.RANDOM_PROGRAMS ?? 60);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 20_000);
const BATCH = 10;

const INCREMENTAL = { eviction: 'incremental', engine: 'lockstep', checkTro: true } as const;

/** Each machine takes seconds to compile, so there are only these. */
const MACHINES = (['hardware', 'software'] as const).flatMap((checks) =>
  [512, 8192].map((stackCache) => ({ checks, stackCache })),
);

const LEFT_BEHIND = {
  name: 'left-behind',
  text: readFileSync(new URL('../../host/scheme/runtime/left-behind.scm', import.meta.url), 'utf8'),
  output: 'done',
  isLong: false,
};

test.for([...CASES, LEFT_BEHIND])('$name', async ({ text, output, isLong }) => {
  for (const machine of isLong ? MACHINES.slice(0, 1) : MACHINES) {
    expect(await outputOf(text, { ...INCREMENTAL, ...machine }), JSON.stringify(machine)).toBe(output);
  }
});

/** On the model alone, every mix of checks takes its turn. */
const CONFIGURATIONS = [
  ...MACHINES,
  ...MIXES.filter(({ handlers }) => handlers === 'software').map((mix) => ({ ...mix, engine: 'isa' as const })),
];

const batches = Array.from({ length: PROGRAMS / BATCH }, (_, i) => ({ batch: FIRST_SEED / BATCH + i, turn: i }));

test.for(batches)('random programs of batch $batch print what Guile prints', async ({ batch, turn }) => {
  const programs = Array.from({ length: BATCH }, (_, i) => randomProgram(batch * BATCH + i)).join('\n');
  const portable = `(use-modules (srfi srfi-9))${PORTABLE_EXTENSIONS}${PRELUDE}${programs}`;
  const expected = toolOutput('guile', ['--no-auto-compile', '-s', scratchFile('programs.scm', portable)]);
  const random = new Random(batch);
  const options = {
    ...INCREMENTAL,
    stackCache: random.pick([512, 1024, 2048, 8192]),
    ...CONFIGURATIONS[turn % CONFIGURATIONS.length],
    tailCalls: random.pick(TARGET_CHOICES.tailCalls),
    placement: random.pick(TARGET_CHOICES.placement),
    collector: random.pick(TARGET_CHOICES.collector),
  };
  // A small heap is collected often. A program that needs more is run again.
  for (let heap = 2 ** 15; ; heap *= 8) {
    const { stdout, stderr, message } = await runScheme(PRELUDE + programs, { ...options, heap });
    if (stderr.includes('out of memory') && heap < 2 ** 22) continue;
    return expect(stdout, `${JSON.stringify({ ...options, heap })} ${message ?? stderr}`).toBe(expected);
  }
});
