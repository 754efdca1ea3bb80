/** Studies from end to end, through the command line. They take too long for the unit tests. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Laboratory, StudyFailure } from '../../host/studies/laboratory.ts';
import type { StudyResult } from '../../host/studies/perform.ts';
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
