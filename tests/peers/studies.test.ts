/** Studies from end to end, through the command line. They take too long for the unit tests. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { FrameCounter } from '../../host/studies/clinger/frame-counts.ts';
import { Laboratory, StudyFailure } from '../../host/studies/laboratory.ts';
import type { StudyResult } from '../../host/studies/perform.ts';
import { edited, example } from '../../host/studies/programs.ts';
import { watchStack } from '../../host/studies/watch.ts';
import { start } from '../host/cli/flophouse.ts';
import { scratchFile } from './tools.ts';

test('a study gives the costs that the microcode has, and rewrites a page from its saved results', async () => {
  const page = scratchFile('page.md', 'Before\n<!-- study: handlers -->\n<!-- end -->\nAfter\n');
  const words = ['study', '--results', join(dirname(page), 'results')];
  const first = await start([...words, 'handlers', '--format', 'json']).ended;
  const { tables, claims }: StudyResult = JSON.parse(first.stdout);
  const column = tables[0].columns.findIndex(({ title }) => title === 'microcode');
  // As in docs/microcode.md: a pair, a list of 10, a vector of 3, a spill and a refill.
  expect(tables[0].rows.map((row) => Math.round(row[column] as number))).toEqual([8, 3 + 6 * 10, 9 + 3, 7, 9]);
  expect(claims[0]).toEqual({ claim: expect.stringContaining('at most half'), holds: true });

  const second = await start([...words, '--page', page]).ended;
  expect([second.status, second.stdout]).toEqual([0, '']);
  expect(second.stderr).toContain('12 of 12 results were saved');
  expect(readFileSync(page, 'utf8')).toMatch(/^Before\n[^]*\| evict a pair [^]*<!-- end -->\nAfter\n$/);
});

test('a run that fails stops a study, and is named', async () => {
  const broken = { name: 'broken', file: 'broken.scm', text: '(car 1)' };
  const measuring = new Laboratory({}).measure([broken], [{ engine: 'isa' }]);
  await expect(measuring).rejects.toThrow(StudyFailure);
  await expect(measuring).rejects.toThrow(/^broken.scm with engine=isa: exit status 70: .*car: expected a pair/);
});

test('frames and calls are counted from the instructions that retire', async () => {
  const count = (operands: string) =>
    watchStack(new Laboratory({}), edited(example('benchmarks/calls'), '18 12 6', operands), () => new FrameCounter());
  const [some, none] = [await count('9 6 3'), await count('3 6 3')];
  let recursive = 0;
  const tak = (x: number, y: number, z: number): number =>
    y < x ? (recursive++, tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y))) : z;
  tak(9, 6, 3);
  expect([some.frames - none.frames, some.nonTailCalls - none.nonTailCalls]).toEqual([recursive, 3 * recursive]);
});
