import { expect, test } from 'vitest';
import { CASES } from './cases.ts';
import { outputOf } from './run-scheme.ts';

// The peer tests run every case in lockstep at every combination.
test.for(CASES)('$name', async ({ text, output, isLong }) => {
  expect(await outputOf(text, { engine: isLong ? 'isa' : 'lockstep', stackCache: 512 })).toBe(output);
  expect(await outputOf(text, { checks: 'software', stackCache: 512, heap: 2 ** 21 })).toBe(output);
});
