import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { RunOptions } from '../../../../host/run/run.ts';
import { runScheme } from '../run-scheme.ts';

const source = (name: string) => readFileSync(new URL(`checks/${name}.scm`, import.meta.url), 'utf8');

/** A check that fails prints itself, and then the program prints how many it made. */
async function expectAllToPass(name: string, options: RunOptions) {
  const checks = source(name);
  const { stdout, stderr, statistics } = await runScheme(`${source('prelude')}${checks}(display checks)`, options);
  expect(stdout + stderr).toBe(`${checks.match(/^\((is|fails) /gm)!.length}`);
  return statistics;
}

const TINY = { stackCache: 512, heap: 16 << 10 };

describe.each(['text', 'ports', 'lists'])('the checks of %s', (name) => {
  it('pass by default', () => expectAllToPass(name, {}));

  it.each<RunOptions>([{ checks: 'software' }, { alloc: 'heap' }])('pass in a tiny memory with %o', async (options) => {
    expect((await expectAllToPass(name, { ...TINY, ...options })).collections).toBeGreaterThan(0);
  });
});
