/** Studies from end to end, through the command line. They take too long for the unit tests. */
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Laboratory, StudyFailure } from '../../host/studies/laboratory.ts';
import { leastHeaps } from '../../host/studies/least-heap.ts';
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
  // As in docs/copier.md. The list is left to software.
  const [pair, , ...others] = tables[0].rows.map((row) => Math.round(row[column + 1] as number));
  expect([pair, ...others]).toEqual([7, 6 + 3, 7, 9]);
  expect(claims[0]).toMatchObject({ claim: expect.stringContaining('at most 0.5 of'), holds: true });

  const second = await start([...words, '--page', page]).ended;
  expect([second.status, second.stdout]).toEqual([0, '']);
  expect(second.stderr).toContain('16 of 16 results were saved');
  expect(readFileSync(page, 'utf8')).toMatch(/^Before\n[^]*\| evict a pair [^]*<!-- end -->\nAfter\n$/);
});

test('a run that fails stops a study, and is named', async () => {
  const broken = { name: 'broken', file: 'broken.scm', text: '(car 1)' };
  const measuring = new Laboratory({}).measure([broken], [{ engine: 'isa' }]);
  await expect(measuring).rejects.toThrow(StudyFailure);
  await expect(measuring).rejects.toThrow(/^broken.scm with engine=isa: exit status 70: .*car: expected a pair/);
});

/** It keeps 10,000 pairs, of 8 bytes each, and makes as many again. */
const KEEPER = `(define (numbers n) (do ((i 0 (+ i 1)) (all '() (cons i all))) ((= i n) all)))
  (define kept (numbers 10000))
  (measured (do ((i 0 (+ i 1))) ((= i 100)) (set-car! kept (numbers 100))))
  (display (length kept))`;

test('the least heap is two spaces that hold what is live, to within a step, and a fault is not a lack of memory', async () => {
  const find = (...texts: string[]) =>
    leastHeaps(
      new Laboratory({}),
      texts.map((text, i) => ({ name: `${i}`, file: `${i}.scm`, text })),
    );
  const [keeper, idle] = await find(KEEPER, '(display 1)');
  expect(keeper / (2 * 80_000)).toSatisfy((ratio: number) => ratio > 1 && ratio < 1.25);
  expect(idle).toBe(32 << 10);
  await expect(find('(car 1)')).rejects.toThrow('car: expected a pair');
});

test("without the timing tools, the answer for a user's program has cycles and a chart, and says what to install", async () => {
  const page = scratchFile('page.md', '<!-- study: answer -->\n<!-- end -->\n');
  const folder = dirname(page);
  const deep = scratchFile(
    'deep.scm',
    '(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1))))) (display (depth 5000))',
  );
  vi.stubEnv('PATH', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { status, stderr } = await start([
    'study',
    '--page',
    page,
    '--program',
    deep,
    '--results',
    join(folder, 'results'),
  ]).ended;
  expect([status, stderr]).toEqual([0, expect.stringMatching(/cannot be timed: .*install/)]);
  const text = readFileSync(page, 'utf8');
  expect(text).toMatch(/^\| your programs: microcode +\| \w+=\w+ +\| +(none|[-+][\d.]+%) \(\S+ to \S+\) \|$/m);
  expect(text).toContain('(images/answer.svg)');
  expect(readFileSync(join(folder, 'images/answer.svg'), 'utf8')).toContain('On your 1 program');
});
