import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compare, formatComparison } from '../../../host/index.ts';
import { scratch } from '../../host/scratch.ts';

const example = (name: string) => readFileSync(new URL(`../../../examples/machines/${name}`, import.meta.url), 'utf8');

test("a saved result follows the files that a machine imports, and shows the machine's counters", async () => {
  const path = scratch({ 'machine.mjs': "export { default } from './unit.mjs';", 'unit.mjs': example('gcd.mjs') });
  async function attempt() {
    let reused = 0;
    const comparison = await compare([{ file: 'gcd.scm', text: example('gcd.scm') }], {
      ...{ vary: { machine: [path('machine.mjs')] }, results: path('results') },
      onProgress: (progress) => (reused = progress.reused),
    });
    return { reused, steps: comparison.rows[0].statistics!.events!.gcdSteps, text: formatComparison(comparison) };
  }
  const first = await attempt();
  expect(first.text).toMatch(/^Events\n.* dcache misses .* gcd steps\n/m);
  expect([first.steps > 0, await attempt()]).toEqual([true, { ...first, reused: 1 }]);

  writeFileSync(path('unit.mjs'), example('gcd.mjs').replace('gcdSteps.set(steps)', 'gcdSteps.set(false)'));
  expect(await attempt()).toMatchObject({ reused: 0, steps: 0 });
});
