import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { Random } from '../../emulator/programs/random.ts';
import { CASES, exampleText } from '../../host/scheme/cases.ts';
import { MIXES, outputOf, runScheme } from '../../host/scheme/run-scheme.ts';
import { scratchFile, toolOutput } from '../tools.ts';
import { PORTABLE_EXTENSIONS, PRELUDE, randomProgram } from './random-program.ts';

const PROGRAMS = Number(process.env.RANDOM_PROGRAMS ?? 24);
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);

/** Few, since what one program lets escape from the library's procedures blurs the analysis of the others. */
const BATCH = 3;

const WITHOUT_CONTCALL = PORTABLE_EXTENSIONS.split('\n')
  .filter((line) => /contcall|dlet/.test(line))
  .join('\n');

/**
 * Feedback that says at random which sites are evicted. It leaves objects on the stack that will escape, so a check
 * that was wrongly left out breaks the TRO.
 */
async function falseFeedback(text: string, random: Random) {
  const file = scratchFile('feedback.json', '');
  await outputOf(text, { saveFeedback: file, checkTro: false });
  const stored = JSON.parse(readFileSync(file, 'utf8'));
  const share = random.pick([0, 0.5, 0.9]);
  for (const site of stored.sites) {
    const store = random.chance(share) ? site.words : 0;
    site.evictedBy = { store, return: 0, 'tail call': 0, capture: 0, overflow: 0 };
  }
  writeFileSync(file, JSON.stringify(stored));
  return file;
}

test('where nothing can be on the stack, software makes no check that the heap would not', async () => {
  const text = `(define (copy items) (if (null? items) '() (cons (car items) (copy (cdr items)))))
    (define (link! a b) (set-cdr! a b) (eq? a b))
    (display (measured (link! (copy '(1 2 3)) (copy '(4)))))`;
  const instructions = async (options: object) =>
    (await runScheme(text, { checks: 'software', ...options })).statistics.instructions;
  expect(await instructions({ placement: 'escape' })).toBe(await instructions({ alloc: 'heap' }));
});

test('`dlet` and `contcall` still keep results on the stack', async () => {
  const { stdout, statistics } = await runScheme(exampleText('lazy-allocation/j-complex-division'), {
    placement: 'escape',
  });
  // As with `--placement stack`, only the quotient reaches the heap.
  expect([stdout, statistics.heapWords]).toEqual(['(1 2)\n', 4]);
});

test.for(CASES.filter(({ isLong }) => !isLong))('$name, with escape placement', async ({ text, output }) => {
  const options = { placement: 'escape', stackCache: 512 } as const;
  expect(await outputOf(text, { ...options, engine: 'lockstep' })).toBe(output);
  const feedback = await falseFeedback(text, new Random(text.length));
  expect(await outputOf(text, { ...options, checks: 'software', heap: 2 ** 21, feedback })).toBe(output);
});

test.for(Array.from({ length: PROGRAMS / BATCH }, (_, i) => Math.floor(FIRST_SEED / BATCH) + i))(
  'with escape placement, random programs of batch %i print what Guile prints',
  async (batch) => {
    const random = new Random(batch);
    const programs = Array.from({ length: BATCH }, (_, i) => randomProgram(batch * BATCH + i)).join('\n');
    // Only a program with no `contcall` has software checks that flush.
    const text = (batch % 2 === 0 ? '' : WITHOUT_CONTCALL) + PRELUDE + programs;
    const portable = `(use-modules (srfi srfi-9))${PORTABLE_EXTENSIONS}${text}`;
    const expected = toolOutput('guile', ['--no-auto-compile', '-s', scratchFile('programs.scm', portable)]);
    const options = {
      ...random.pick(MIXES),
      ...(batch % 2 === 1 && ({ tro: 'software', underflow: 'hardware' } as const)),
      placement: 'escape',
      feedback: random.chance(0.7) ? await falseFeedback(text, random) : undefined,
      tailCalls: random.chance(0.2) ? 'keep' : 'evict',
      collector: random.pick(TARGET_CHOICES.collector),
      stackCache: random.pick([512, 1024, 8192]),
      heap: 2 ** 20,
      engine: random.chance(0.1) ? 'lockstep' : 'isa',
    } as const;
    expect(await outputOf(text, options), JSON.stringify(options)).toBe(expected);
  },
);
