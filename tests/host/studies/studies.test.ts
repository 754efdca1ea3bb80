/** The machinery of studies. tests/peers/studies.test.ts runs more of the studies themselves. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { STUDY_NAMES } from '../../../host/studies/catalogue.ts';
import { formatStudy, listStudies } from '../../../host/studies/format.ts';
import { studiesOn, withResult } from '../../../host/studies/page.ts';
import { study, type StudyResult } from '../../../host/studies/perform.ts';
import { example, redefined } from '../../../host/studies/programs.ts';

const RESULT: StudyResult = {
  ...{ version: 1, name: 'ctak', source: 'A paper', subject: 'A subject', full: false },
  tables: [
    {
      title: 'Costs',
      columns: [{ title: 'row' }, { title: 'words', style: 'count' }, { title: 'share', style: 'percent' }],
      rows: [
        ['a, $&', 12345.6, -0.0001],
        ['b', null, 0.25],
      ],
    },
  ],
  claims: [{ claim: 'It pays', holds: false }],
};

test('a result is written for people, and with plain numbers for programs', () => {
  expect(formatStudy(RESULT).split('\n')).toEqual([
    'A subject (A paper)',
    '',
    'Costs',
    'row     words  share',
    'a, $&  12,346   0.0%',
    'b              25.0%',
    '',
    'holds  claim',
    'NO     It pays',
    '',
  ]);
  expect(formatStudy(RESULT, 'csv').split('\n')).toEqual([
    'study,table,row,column,value',
    'ctak,Costs,"a, $&",words,12345.6',
    'ctak,Costs,"a, $&",share,-0.0001',
    'ctak,Costs,b,share,0.25',
    'ctak,claims,It pays,holds,false',
    '',
  ]);
  expect(JSON.parse(formatStudy(RESULT, 'json'))).toEqual(RESULT);
});

test('a page keeps all but the tables of the study that was run', () => {
  const page = (tables: string) =>
    `Before\n<!-- study: growth -->\nold\n<!-- end -->\nBetween\n<!-- study: ctak -->\n${tables}<!-- end -->\nAfter\n`;
  const written = withResult(page('old\n'), RESULT);
  expect(written).toBe(page(`\n${formatStudy(RESULT, 'markdown')}\n`));
  expect(withResult(written, RESULT)).toBe(written);
  expect(studiesOn('page.md', written)).toEqual(['growth', 'ctak']);
});

test('a wrong name or marker is refused before anything runs', async () => {
  await expect(study('cofb' as never)).rejects.toThrow('there is no study `cofb`; did you mean `cofib`?');
  expect(() => studiesOn('page.md', '\n<!-- study: ctak -->\nProse\n<!-- study: cofib -->\n<!-- end -->')).toThrow(
    'page.md:2: this study has no <!-- end --> after it',
  );
  expect(() => studiesOn('page.md', '<!-- study: x -->\n<!-- end -->')).toThrow('page.md:1: there is no study `x`');
});

test('the list and the page of results have every study', () => {
  expect(JSON.parse(listStudies('json')).map(({ name }: { name: string }) => name)).toEqual(STUDY_NAMES);
  const page = readFileSync(new URL('../../../docs/results.md', import.meta.url), 'utf8');
  expect(studiesOn('results.md', page)).toEqual(STUDY_NAMES);
});

test('a size is never left unchanged by mistake', () => {
  const loop = example('continuations/loop1');
  expect(redefined(loop, { turns: 7 }).text).toContain('\n(define turns 7)\n');
  expect(() => redefined(loop, { laps: 7 })).toThrow('no longer has');
});
