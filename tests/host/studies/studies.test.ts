/** The machinery of studies. tests/peers/studies.test.ts runs more of the studies themselves. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { STUDY_NAMES } from '../../../host/studies/catalogue.ts';
import { formatStudy, listStudies } from '../../../host/studies/format.ts';
import { chartOn, studiesOn, withResult } from '../../../host/studies/page.ts';
import { study, type StudyResult } from '../../../host/studies/perform.ts';
import { claim, inHindsight, withinFactor } from '../../../host/studies/study.ts';
import { redefined, replaced, withLastForm, withMeasuredAs } from '../../../host/studies/variants.ts';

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
  claims: [{ claim: 'It pays', holds: false, figures: [2.0041], hindsight: true }],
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
    'holds  figures  claim',
    'NO     2.004    It pays (in hindsight)',
    '',
  ]);
  expect(formatStudy(RESULT, 'csv').split('\n')).toEqual([
    'study,table,row,column,value',
    'ctak,Costs,"a, $&",words,12345.6',
    'ctak,Costs,"a, $&",share,-0.0001',
    'ctak,Costs,b,share,0.25',
    'ctak,claims,It pays,holds,false',
    'ctak,claims,It pays,figure,2.0041',
    'ctak,claims,It pays,hindsight,true',
    '',
  ]);
  expect(JSON.parse(formatStudy(RESULT, 'json'))).toEqual(RESULT);
});

test("in CSV, a program's name cannot pass for a formula", () => {
  const tables = [{ ...RESULT.tables[0], rows: [['=1+1', -2, null]] }];
  expect(formatStudy({ ...RESULT, tables }, 'csv')).toContain("ctak,Costs,'=1+1,words,-2\n");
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

test('the list and the pages of results have every study', () => {
  expect(JSON.parse(listStudies('json')).map(({ name }: { name: string }) => name)).toEqual(STUDY_NAMES);
  const on = (file: string) => studiesOn(file, readFileSync(new URL(`../../../docs/${file}`, import.meta.url), 'utf8'));
  expect(['results.md', 'papers.md'].flatMap(on)).toEqual(STUDY_NAMES);
});

test('a ratio whose interval holds 1 is written as none, and programs still get its figures', () => {
  const rows = [
    ['a', { value: 0.97, low: 0.96, high: 0.981 }],
    ['b', { value: 1.004, low: 0.999, high: 1.01 }],
  ];
  const columns = [{ title: 'row' }, { title: 'time', style: 'change' as const }];
  const result = { ...RESULT, tables: [{ title: 'T', columns, rows }], claims: [] };
  expect(formatStudy(result).split('\n').slice(4)).toEqual([
    'a    -3.0% (-4.0 to -1.9)',
    'b     none (-0.1 to +1.0)',
    '',
  ]);
  expect(formatStudy(result, 'csv')).toContain(
    'ctak,T,b,time,1.004\nctak,T,b,time: low,0.999\nctak,T,b,time: high,1.01',
  );
});

test('a page shows the chart with the tables, and a summary holds only the sentences', () => {
  const result = { ...RESULT, summary: ['It <loses>.'], chart: { title: 'Costs', svg: '<svg/>' } };
  const [summary, whole] = ['summary', 'study'].map((kind) => `<!-- ${kind}: ctak -->\n<!-- end -->\n`);
  expect(withResult(summary, result)).toBe('<!-- summary: ctak -->\n\n- It \\<loses\\>.\n\n<!-- end -->\n');
  expect(withResult(whole, result)).toMatch(
    /^<!-- study: ctak -->\n\n- It [^]*\n\n!\[Costs\]\(images\/ctak.svg\)\n\n<!-- end/,
  );
  expect([chartOn(summary, result), chartOn(whole, result)]).toEqual([undefined, 'images/ctak.svg']);
});

test('a claim is decided by its figures, and one beyond a factor fails it on either side', () => {
  const holds = (...ratios: number[]) => claim('Near', ratios, withinFactor(2)).holds;
  expect([holds(0.5, 1, 2), holds(1, 2.01), holds(0.49), holds(-1), holds(Infinity)]).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
  expect(inHindsight(claim('Near', [3, NaN], withinFactor(2)))).toEqual({
    claim: 'Near',
    holds: false,
    figures: [3],
    hindsight: true,
  });
});

test('programs are refused by a study that has its own, and when they cannot be read', async () => {
  const programs = [{ file: 'absent.scm' }];
  await expect(study('ctak', { programs })).rejects.toThrow(
    /^the study `ctak` has programs of its own; --program is for answer, /,
  );
  await expect(study('survival', { programs })).rejects.toThrow(/absent.scm.*there is no such file/);
  await expect(study('survival', { programs: [] })).rejects.toThrow('at least one program');
});

test('a variant changes the form that the reader sees, whatever its layout, and moves no line', () => {
  const text = ';; (define n 1)\n(define  n\n  [+ 1 2]) "(f n)"\n(measured (f   n))';
  const program = { name: 'a', file: 'a.scm', text };
  expect(redefined(program, { n: 7 }).text).toBe(text.replace('[', '7 #;['));
  expect(replaced(program, '(f n)', '(g)').text).toBe(text.replace('(f  ', '(g) #;(f  '));
  expect(withLastForm(program, '0').text).toBe(text.replace('(measured', '0 #;(measured'));
  expect(() => redefined(program, { m: 7 })).toThrow('a.scm must have (define m ...) once');
  expect(() => replaced(program, 'n', 'm')).toThrow('has it 2 times');
  expect(() => withMeasuredAs({ ...program, text: '(f "measured")' }, '0')).toThrow('must mark its work');
});
