/** A comparison as tables for people. The terminal, Markdown and HTML all show these. */
import { spell } from '../../options/text.ts';
import { CAUSES, COUNTED_TRAPS, type Cause } from '../../run/statistics.ts';
import { formatCount, inWords, type Table } from '../../output/text-table.ts';
import type { Comparison, ComparisonRow } from '../comparison.ts';
import { describeSettings, valueText, variedNames } from '../variations.ts';

export interface TitledTable extends Table {
  readonly title: string;
}

type Identity = Pick<ComparisonRow, 'program' | 'varied'>;

const numeric = (title: string): Table['columns'][number] => ({ title, numeric: true });

export function causesSeen({ rows }: Comparison): Cause[] {
  return CAUSES.filter((cause) => rows.some(({ state, statistics }) => state === 'ok' && statistics!.cyclesBy[cause]));
}

/** Means say nothing new about a single program. */
function shownMeans({ programs, means, meanOver }: Comparison): (Identity & { ratio: number })[] {
  if (programs.length === 1) return [];
  const share = meanOver.length < programs.length ? ` of ${meanOver.length}` : '';
  return means.map((mean) => ({ ...mean, program: `geometric mean${share}` }));
}

export function comparisonTables(comparison: Comparison): TitledTable[] {
  const { rows, metric, configurations } = comparison;
  const names = variedNames(configurations);
  const leading = ['file', ...names.map(spell)].map((title) => ({ title }));
  const identify = ({ program, varied }: Identity): string[] => [program, ...names.map((n) => valueText(varied, n))];

  const costs = {
    title: `Cost, and its ratio to ${describeSettings(comparison.baseline)}`,
    columns: [...leading, ...[metric, 'ratio', ...COUNTED_TRAPS.map((trap) => `${trap}s`), 'heap words'].map(numeric)],
    rows: [
      ...rows.map((row) => [...identify(row), ...costCells(row, metric)]),
      ...shownMeans(comparison).map((mean) => [...identify(mean), '', mean.ratio.toFixed(3)]),
    ],
  };
  const causes = causesSeen(comparison);
  const byCause = {
    title: 'Cycles by cause',
    columns: [...leading, ...causes.map((cause) => numeric(inWords(cause)))],
    rows: rows
      .filter(({ state, statistics }) => state === 'ok' && statistics!.cycles !== null)
      .map((row) => [...identify(row), ...causes.map((cause) => formatCount(row.statistics!.cyclesBy[cause]!))]),
  };
  const marked = {
    title: 'Marked rows',
    columns: [...leading, { title: 'mark' }, { title: 'reason' }],
    rows: rows.filter(({ state }) => state !== 'ok').map((row) => [...identify(row), row.state, row.reason!]),
  };
  return [costs, byCause, marked].filter((table) => table.rows.length > 0);
}

/** A marked row has no figures, so that nobody copies one into a paper. */
function costCells({ state, statistics, ratio }: ComparisonRow, metric: Comparison['metric']): string[] {
  if (state !== 'ok') return [state];
  const { traps, heapWords, [metric]: cost } = statistics!;
  const counts = [...COUNTED_TRAPS.map((trap) => traps[trap]), heapWords];
  return [formatCount(cost!), ratio?.toFixed(3) ?? '', ...counts.map(formatCount)];
}
