import { stringify } from 'csv-stringify/sync';
import type { Format } from '../compare/report/format-names.ts';
import { escapeMarkdown, formatCount, markdownTable, textTable, type Table } from '../output/text-table.ts';
import { STUDIES } from './catalogue.ts';
import type { StudyResult } from './perform.ts';
import type { Cell, FigureTable, Style } from './study.ts';

/** Rounds first, so that nothing is written as -0.0. */
const fixed = (value: number, digits: number): string => Number(value.toFixed(digits)).toFixed(digits);

const STYLES: Readonly<Record<Style, (value: number) => string>> = {
  count: (value) => formatCount(Math.round(value) + 0),
  tenths: (value) => fixed(value, 1),
  hundredths: (value) => fixed(value, 2),
  percent: (value) => `${fixed(100 * value, 1)}%`,
};

function asText({ columns, rows }: FigureTable): Table {
  const text = (cell: Cell, i: number): string =>
    typeof cell === 'number' ? STYLES[columns[i].style ?? 'count'](cell) : (cell ?? '');
  return {
    columns: columns.map(({ title, style }) => ({ title, numeric: style !== undefined })),
    rows: rows.map((row) => row.map(text)),
  };
}

function claimsTable({ claims }: StudyResult): Table {
  return {
    columns: [{ title: 'holds' }, { title: 'claim' }],
    rows: claims.map(({ claim, holds }) => [holds ? 'yes' : 'NO', claim]),
  };
}

/** One record for each figure and for each claim, since the tables of a study differ in shape. */
function csv({ name, tables, claims }: StudyResult): string {
  const figures = tables.flatMap(({ title, columns, rows }) =>
    rows.flatMap(([row, ...cells]) =>
      cells.flatMap((cell, i) => (cell === null ? [] : [[name, title, row, columns[i + 1].title, cell]])),
    ),
  );
  const records = [...figures, ...claims.map(({ claim, holds }) => [name, 'claims', claim, 'holds', String(holds)])];
  return stringify([['study', 'table', 'row', 'column', 'value'], ...records]);
}

const WRITERS: Readonly<Record<Format, (result: StudyResult) => string>> = {
  table: (result) =>
    [
      `${result.subject} (${result.source})\n`,
      ...result.tables.map((table) => `${table.title}\n${textTable(asText(table))}`),
      textTable(claimsTable(result)),
    ].join('\n'),
  markdown: (result) =>
    [
      ...result.tables.map((table) => `**${escapeMarkdown(table.title)}**\n\n${markdownTable(asText(table))}`),
      markdownTable(claimsTable(result)),
    ].join('\n'),
  json: (result) => `${JSON.stringify(result, null, 2)}\n`,
  csv,
};

export function formatStudy(result: StudyResult, format: Format = 'table'): string {
  return WRITERS[format](result);
}

export function listStudies(format: Format = 'table'): string {
  const entries = Object.entries(STUDIES).map(([name, { source, subject }]) => ({ name, source, subject }));
  if (format === 'json') return `${JSON.stringify(entries, null, 2)}\n`;
  if (format === 'csv') return stringify(entries, { header: true });
  const table = { columns: Object.keys(entries[0]).map((title) => ({ title })), rows: entries.map(Object.values) };
  return format === 'table' ? textTable(table) : markdownTable(table);
}
