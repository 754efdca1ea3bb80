import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import type { RunOptions } from '../../../../host/index.ts';
import { runScheme } from '../run-scheme.ts';

const PROGRAM = readFileSync(new URL('moving-keys.scm', import.meta.url), 'utf8');

/** Tables keyed by `eq?`, and by `equal?` on keys that hold records, lose nothing and do not slow as they grow. */
export async function expectKeysToSurvive(options: RunOptions) {
  const { stdout, stderr, statistics } = await runScheme(PROGRAM, {
    stackCache: 1024,
    heap: 192 << 10,
    checkTro: false,
    ...options,
  });
  expect(stderr).toBe('');
  const [wrong, smallEq, largeEq, smallEqual, largeEqual] = stdout.match(/\d+/g)!.map(Number);
  expect(wrong).toBe(0);
  expect(statistics.collections).toBeGreaterThan(10);
  expect(largeEq).toBeLessThan(1.25 * smallEq);
  expect(largeEqual).toBeLessThan(1.25 * smallEqual);
  return statistics;
}
