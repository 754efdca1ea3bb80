import { stringify } from 'csv-stringify/sync';
import type { Format } from '../compare/report/format-names.ts';
import { escapeMarkdown, formatCount, markdownTable, printable, textTable, type Table } from '../output/text-table.ts';
import { STUDIES } from './catalogue.ts';
import { withinNoise, type Interval } from './estimates.ts';
import type { StudyResult } from './perform.ts';
import type { Cell, FigureTable, Style } from './study.ts';

/** Rounds first, so that nothing is written as -0.0. */
const fixed = (value: number, digits: number): string => Number(value.toFixed(digits)).toFixed(digits);

const STYLES: Readonly<Record<Style, (value: number) => string>> = {
  count: (value) => formatCount(Math.round(value) + 0),
  tenths: (value) => fixed(value, 1),
  hundredths: (value) => fixed(value, 2),
  percent: (value) => `${fixed(100 * value, 1)}%`,
  change: (ratio) => `${signed(ratio)}%`,
};

function signed(ratio: number): string {
  const percent = fixed(100 * (ratio - 1), 1);
  return Number(percent) > 0 ? `+${percent}` : percent;
}

function intervalText(ratio: Interval): string {
  return `${withinNoise(ratio) ? 'none' : STYLES.change(ratio.value)} (${signed(ratio.low)} to ${signed(ratio.high)})`;
}

function asText({ columns, rows }: FigureTable): Table {
  const text = (cell: Cell, i: number): string => {
    if (cell === null || typeof cell === 'string') return cell ?? '';
    return typeof cell === 'number' ? STYLES[columns[i].style ?? 'count'](cell) : intervalText(cell);
  };
  return {
    columns: columns.map(({ title, style }) => ({ title, numeric: style !== undefined })),
    rows: rows.map((row) => row.map(text)),
  };
}

const MOST_LISTED = 4;

/** Three digits would show 2.004 as within a factor of 2. */
function figuresText(figures: readonly number[]): string {
  const text = (figure: number): string => String(Number(fixed(figure, 3)));
  if (figures.length <= MOST_LISTED) return figures.map(text).join(', ');
  return `${text(Math.min(...figures))} to ${text(Math.max(...figures))}`;
}

function claimsTables({ claims }: StudyResult): Table[] {
  const rows = claims.map(({ claim, holds, figures = [], hindsight }) => [
    holds ? 'yes' : 'NO',
    figuresText(figures),
    hindsight ? `${claim} (in hindsight)` : claim,
  ]);
  return rows.length > 0 ? [{ columns: [{ title: 'holds' }, { title: 'figures' }, { title: 'claim' }], rows }] : [];
}

/**
 * One record for each figure and for each claim, since the tables of a study differ in shape. Text that a spreadsheet
 * would take for a formula gets a quote before it.
 */
function csv({ name, tables, claims }: StudyResult): string {
  const parts = (column: string, cell: Cell): (string | number)[][] => {
    if (cell === null) return [];
    if (typeof cell !== 'object') return [[column, cell]];
    return [
      [column, cell.value],
      [`${column}: low`, cell.low],
      [`${column}: high`, cell.high],
    ];
  };
  const figures = tables.flatMap(({ title, columns, rows }) =>
    rows.flatMap(([row, ...cells]) =>
      cells.flatMap((cell, i) => parts(columns[i + 1].title, cell)).map((part) => [title, row, ...part]),
    ),
  );
  const verdicts = claims.flatMap(({ claim, holds, figures = [], hindsight }) => [
    ['claims', claim, 'holds', String(holds)],
    ...figures.map((figure) => ['claims', claim, 'figure', figure]),
    ...(hindsight ? [['claims', claim, 'hindsight', 'true']] : []),
  ]);
  const records = [...figures, ...verdicts].map((record) => [name, ...record]);
  return stringify([['study', 'table', 'row', 'column', 'value'], ...records], { escape_formulas: true });
}

function paragraph(sentences: readonly string[] = [], line: (sentence: string) => string): string[] {
  return sentences.length > 0 ? [sentences.map((sentence) => `${line(sentence)}\n`).join('')] : [];
}

/** None, if the study has no summary. */
export function markdownSummary({ summary }: StudyResult): string[] {
  return paragraph(summary, (sentence) => `- ${escapeMarkdown(sentence)}`);
}

const WRITERS: Readonly<Record<Format, (result: StudyResult) => string>> = {
  table: (result) =>
    [
      `${result.subject} (${result.source})\n`,
      ...paragraph(result.summary, printable),
      ...result.tables.map((table) => `${table.title}\n${textTable(asText(table))}`),
      ...claimsTables(result).map(textTable),
      ...paragraph(result.notes, printable),
    ].join('\n'),
  markdown: (result) =>
    [
      ...markdownSummary(result),
      ...result.tables.map((table) => `**${escapeMarkdown(table.title)}**\n\n${markdownTable(asText(table))}`),
      ...claimsTables(result).map((table) => markdownTable(table)),
      ...paragraph(result.notes, escapeMarkdown),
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
