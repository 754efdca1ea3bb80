/** Escapes, `guard` and parameters under every strategy, against Guile's `call/ec` and `parameterize`. */
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { exampleText } from '../../host/scheme/cases.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';
import { escapeCosts, ESCAPES, ESCAPES_OUTPUT, expectEscapesToWork } from '../../host/scheme/runtime/escapes.ts';
import { scratchFile, toolOutput } from '../tools.ts';
import { PORTABLE_EXTENSIONS } from './random-program.ts';

const REFILL_SEVERAL = fileURLToPath(new URL('../../../examples/microcode/refill-several.mjs', import.meta.url));

const inGuile = (text: string) =>
  toolOutput('guile', ['--no-auto-compile', '-s', scratchFile('escapes.scm', PORTABLE_EXTENSIONS + text)]);

test('Guile prints what the tests expect', () => {
  expect(inGuile(ESCAPES)).toBe(ESCAPES_OUTPUT);
});

test('the examples print what the manual shows', async () => {
  const [escapes, bindings] = ['escapes', 'bindings'].map((name) => exampleText(`continuations/${name}`));
  expect(await outputOf(escapes)).toBe('(8 #f)\nan escape was called outside the extent of its call/ec\n');
  expect(await outputOf(bindings, { strategy: 'coroutine', checkTro: false })).toBe(inGuile(bindings));
});

// The random programs have the other mixes of checks.
test.for([
  ...TARGET_CHOICES.strategy.map((strategy, i) => ({ strategy, checks: i % 2 ? 'hardware' : 'software' }) as const),
  { engine: 'lockstep', microcode: REFILL_SEVERAL },
  { handlers: 'software', tailCalls: 'keep' },
  { handlers: 'hardwired' },
  { placement: 'escape' },
  { eviction: 'incremental' },
  { alloc: 'heap' },
  { collector: 'generational' },
  { collector: 'generational', strategy: 'chunked' },
  { strategy: 'mta', alloc: 'heap' },
] as const)('escapes and bindings work with %j', expectEscapesToWork);

test.for(TARGET_CHOICES.strategy)('under %s the cost of call/ec does not grow with the depth', async (strategy) => {
  const { perOlderFrame, perYoungerFrame } = await escapeCosts({ strategy, checks: 'software' });
  expect(perOlderFrame).toBe(0);
  // Reference counts free each frame that is dropped.
  if (strategy !== 'spaghetti') expect(perYoungerFrame).toBe(0);
});
