import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { STRATEGY_MIXES } from '../../host/scheme/run-scheme.ts';
import { expectSafeForSpace } from '../../host/scheme/runtime/space.ts';
import { expectSameLiveData } from '../../microcode/twins.ts';
import { PRELUDE, randomProgram } from './random-program.ts';

test.for([1, 2, 3, 4, 5, 6])('the Scheme handlers leave the same live data as the microcode: seed %i', async (seed) => {
  const tailCalls = seed % 2 === 0 ? 'keep' : 'evict';
  await expectSameLiveData(PRELUDE + randomProgram(seed), 'note!', { tailCalls, stackCache: 1024, heap: 2 ** 16 });
});

test.for(['lazy', 'heap'] as const)('and for each shape, with --alloc %s and collections', async (alloc) => {
  const text = readFileSync(new URL('../../microcode/shapes.scm', import.meta.url), 'utf8');
  const entries = await expectSameLiveData(text, 'look', { alloc, stackCache: 512, heap: 2 ** 14 });
  expect(entries.collection).toBeGreaterThan(0);
});

test.for(STRATEGY_MIXES)('under $strategy with checks in $checks, a dead variable keeps nothing alive', (options) =>
  expectSafeForSpace(options),
);
