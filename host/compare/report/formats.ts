import { stringify } from 'csv-stringify/sync';
import { spell } from '../../options/text.ts';
import { CAUSES, COUNTED_TRAPS, STATISTICS_VERSION, type Statistics } from '../../run/statistics.ts';
import { escapeMarkdown, markdownTable, printable, textTable } from '../../output/text-table.ts';
import { clockRate } from '../clock.ts';
import { hasFigures, type Comparison, type ComparisonRow } from '../comparison.ts';
import { variedNames } from '../../options/variations.ts';
import type { Format } from './format-names.ts';
import { comparisonTables, eventCount, eventsSeen, provenance } from './tables.ts';

const WRITERS: Readonly<Record<Format, (comparison: Comparison) => string>> = {
  table: (comparison) =>
    [
      ...comparisonTables(comparison).map((table) => `${printable(table.title)}\n${textTable(table)}`),
      `${printable(provenance(comparison))}\n`,
    ].join('\n'),
  markdown: (comparison) =>
    [
      ...comparisonTables(comparison).map((table) => `**${escapeMarkdown(table.title)}**\n\n${markdownTable(table)}`),
      `${escapeMarkdown(provenance(comparison))}\n`,
    ].join('\n'),
  json,
  csv,
};

export function formatComparison(comparison: Comparison, format: Format = 'table'): string {
  return WRITERS[format](comparison);
}

/** The statistics of each run, with what the comparison adds. */
function json({ rows }: Comparison): string {
  const records = rows.map(
    ({ program, config, statistics, varied, state, reason, ratio, chip, seconds, timeRatio }) => ({
      ...(statistics ?? { version: STATISTICS_VERSION, program, config: config ?? varied }),
      varied,
      state,
      reason: reason ?? null,
      ratio: ratio ?? null,
      ...(chip && { chip, seconds: seconds ?? null, timeRatio: timeRatio ?? null }),
    }),
  );
  return `${JSON.stringify(records, null, 2)}\n`;
}

const TOTALS = ['instructions', 'heapWords', 'evictedWords', 'collections'] as const;
const AREAS = ['luts', 'flipFlops', 'ramBlocks', 'multipliers'] as const;

type Field = readonly [title: string, value: (row: ComparisonRow) => unknown];

/**
 * One row for each run, with plain numbers. Text that a spreadsheet would take for a formula gets a quote before it.
 * The columns that come and go are last, so that the others keep their places.
 */
function csv(comparison: Comparison): string {
  const { rows, configurations } = comparison;
  const figure = (title: string, of: (statistics: Statistics) => unknown): Field => [
    title,
    (row) => (hasFigures(row) ? of(row.statistics!) : undefined),
  ];
  const own = (name: keyof ComparisonRow): Field => [name, (row) => row[name]];
  const timing: Field[] = [
    ['megahertz', ({ chip }) => chip && clockRate(chip)?.mean],
    ...[own('seconds'), own('timeRatio')],
    ...AREAS.map((name): Field => [name, ({ chip }) => chip?.[name]]),
  ];
  const fields: Field[] = [
    own('program'),
    ...variedNames(configurations).map((name): Field => [spell(name), ({ varied }) => varied[name]]),
    ...[own('state'), figure('cycles', ({ cycles }) => cycles), own('ratio')],
    ...TOTALS.map((name) => figure(name, (statistics) => statistics[name])),
    ...COUNTED_TRAPS.map((trap) => figure(`traps.${trap}`, ({ traps }) => traps[trap])),
    ...CAUSES.map((cause) => figure(`cyclesBy.${cause}`, ({ cyclesBy }) => cyclesBy[cause])),
    own('reason'),
    ['release', ({ statistics }) => statistics?.release],
    figure('longestPause', ({ longestPause }) => longestPause),
    ...eventsSeen(comparison).map((name) => figure(`events.${name}`, (statistics) => eventCount(statistics, name))),
    ...(rows.some(({ chip }) => chip) ? timing : []),
  ];
  const records = rows.map((row) => fields.map(([, value]) => value(row)));
  return stringify([fields.map(([title]) => title), ...records], { escape_formulas: true, cast: { boolean: String } });
}
