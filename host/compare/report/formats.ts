import { stringify } from 'csv-stringify/sync';
import { spell } from '../../options/text.ts';
import { CAUSES, COUNTED_TRAPS, STATISTICS_VERSION } from '../../run/statistics.ts';
import { escapeMarkdown, markdownTable, printable, textTable } from '../../output/text-table.ts';
import type { Comparison } from '../comparison.ts';
import { variedNames } from '../variations.ts';
import type { Format } from './format-names.ts';
import { comparisonTables } from './tables.ts';

const WRITERS: Readonly<Record<Format, (comparison: Comparison) => string>> = {
  table: (comparison) =>
    comparisonTables(comparison)
      .map((table) => `${printable(table.title)}\n${textTable(table)}`)
      .join('\n'),
  markdown: (comparison) =>
    comparisonTables(comparison)
      .map((table) => `**${escapeMarkdown(table.title)}**\n\n${markdownTable(table)}`)
      .join('\n'),
  json,
  csv,
};

export function formatComparison(comparison: Comparison, format: Format = 'table'): string {
  return WRITERS[format](comparison);
}

/** The statistics of each run, with what the comparison adds. */
function json({ rows }: Comparison): string {
  const records = rows.map(({ program, config, statistics, varied, state, reason, ratio }) => ({
    ...(statistics ?? { version: STATISTICS_VERSION, program, config: config ?? varied }),
    varied,
    state,
    reason: reason ?? null,
    ratio: ratio ?? null,
  }));
  return `${JSON.stringify(records, null, 2)}\n`;
}

const TOTALS = ['instructions', 'heapWords', 'evictedWords', 'collections'] as const;

/** One row for each run, with plain numbers. Text that a spreadsheet would take for a formula gets a quote before it. */
function csv({ rows, configurations }: Comparison): string {
  const names = variedNames(configurations);
  const titles = [
    ...['program', ...names.map(spell), 'state', 'cycles', 'ratio', ...TOTALS],
    ...COUNTED_TRAPS.map((trap) => `traps.${trap}`),
    ...CAUSES.map((cause) => `cyclesBy.${cause}`),
    'reason',
  ];
  const records = rows.map(({ program, varied, state, reason, ratio, statistics: all }) => {
    const statistics = state === 'ok' ? all : undefined;
    return [
      ...[program, ...names.map((name) => varied[name]), state, statistics?.cycles, ratio],
      ...TOTALS.map((name) => statistics?.[name]),
      ...COUNTED_TRAPS.map((trap) => statistics?.traps[trap]),
      ...CAUSES.map((cause) => statistics?.cyclesBy[cause]),
      reason,
    ];
  });
  return stringify([titles, ...records], { escape_formulas: true, cast: { boolean: String } });
}
