/** More of tests/host/scheme/fuzz.test.ts than `npm test` has time for. */
import { describe, test } from 'vitest';
import { callBuiltIns, compileMutants } from '../../host/scheme/fuzz.ts';

describe.for([
  { seed: 2, options: {} },
  { seed: 3, options: { checks: 'software' } },
  { seed: 4, options: { strategy: 'heap' } },
] as const)('with $options', ({ seed, options }) => {
  test('mutated programs that expand also compile', () => compileMutants(seed, 500, options));

  test('built-ins answer any operands with a value or an error', () => callBuiltIns(seed, 1000, options));
});
