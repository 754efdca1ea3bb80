/** A comparison as tables for people. The terminal, Markdown and HTML all show these. */
import { spell } from '../../options/text.ts';
import { CAUSES, COUNTED_TRAPS, type Cause, type Statistics } from '../../run/statistics.ts';
import { formatCount, inWords, type Table } from '../../output/text-table.ts';
import { clockRate } from '../clock.ts';
import { hasFigures, type Comparison, type ComparisonRow } from '../comparison.ts';
import { describeSettings, valueText, variedNames } from '../../options/variations.ts';

export interface TitledTable extends Table {
  readonly title: string;
  /** How many of the first columns say which row is which. */
  readonly leading: number;
}

type Identity = Pick<ComparisonRow, 'program' | 'varied'> & Partial<Pick<ComparisonRow, 'state'>>;
type Line = readonly [Identity, readonly string[]];

export function causesSeen({ rows }: Comparison): Cause[] {
  return CAUSES.filter((cause) => rows.some((row) => hasFigures(row) && row.statistics!.cyclesBy[cause]));
}

/** A user's machine may count events of its own, and statistics that were stored long ago have none. */
export function eventsSeen({ rows }: Comparison): string[] {
  return [...new Set(rows.filter(hasFigures).flatMap(({ statistics }) => Object.keys(statistics!.events ?? {})))];
}

export function eventCount({ events = {} }: Statistics, name: string): number | undefined {
  return Object.hasOwn(events, name) ? events[name] : undefined;
}

/** What made the figures. */
export function provenance({ version, rows }: Comparison): string {
  const chip = rows.find((row) => row.chip)?.chip;
  if (!chip) return `Flophouse ${version}`;
  return `Flophouse ${version}; ${chip.device}, ${chip.megahertz.length} seeds, by ${chip.tools.join(' and ')}`;
}

export function comparisonTables(comparison: Comparison): TitledTable[] {
  const { rows, metric, configurations } = comparison;
  const names = variedNames(configurations);
  const marks = rows.some(({ state }) => state === 'differs');

  /** Wherever the figures of a run that differs stand, its mark stands with them. */
  function table(title: string, titles: readonly string[], lines: readonly Line[], numeric = true): TitledTable {
    const leading = ['file', ...names.map(spell), ...(marks && numeric ? ['mark'] : [])];
    const identify = ({ program, varied, state }: Identity): string[] =>
      [program, ...names.map((name) => valueText(varied, name)), state === 'differs' ? state : ''].slice(
        0,
        leading.length,
      );
    return {
      title,
      leading: leading.length,
      columns: [...leading.map((title) => ({ title })), ...titles.map((title) => ({ title, numeric }))],
      rows: lines.map(([identity, cells]) => [...identify(identity), ...cells]),
    };
  }

  const baseline = describeSettings(comparison.baseline);
  const means = shownMeans(comparison);
  const costs = table(
    `Cost, and its ratio to ${baseline}`,
    [metric, 'ratio', ...COUNTED_TRAPS.map((trap) => `${trap}s`), 'heap words'],
    [
      ...rows.map((row): Line => [row, costCells(row, metric)]),
      ...means.map((mean): Line => [mean, ['', ratioText(mean.ratio)]]),
    ],
  );
  const times = table(
    `Time, its ratio to ${baseline}, and area`,
    ['milliseconds', 'ratio', 'MHz', 'slowest seed', 'fastest seed', 'LUTs', 'RAM blocks'],
    [
      ...rows.filter(({ chip }) => chip).map((row): Line => [row, timeCells(row)]),
      ...means.filter(({ timeRatio }) => timeRatio).map((mean): Line => [mean, ['', ratioText(mean.timeRatio)]]),
    ],
  );

  const clocked = rows.filter((row) => hasFigures(row) && row.statistics!.cycles !== null);
  const counts = (of: (statistics: Statistics) => (number | null | undefined)[]): Line[] =>
    clocked.map((row) => [
      row,
      of(row.statistics!).map((count) => (typeof count === 'number' ? formatCount(count) : '')),
    ]);
  const [causes, events] = [causesSeen(comparison), eventsSeen(comparison)];
  const byCause = table(
    'Cycles by cause',
    causes.map(inWords),
    counts(({ cyclesBy }) => causes.map((cause) => cyclesBy[cause])),
  );
  const byEvent = table(
    'Events',
    ['longest pause', ...events.map(eventTitle)],
    events.length > 0 ? counts((all) => [all.longestPause, ...events.map((name) => eventCount(all, name))]) : [],
  );
  const marked = table(
    'Marked rows',
    ['mark', 'reason'],
    rows.filter(({ state }) => state !== 'ok').map((row) => [row, [row.state, row.reason!]]),
    false,
  );
  return [costs, times, byCause, byEvent, marked].filter(({ rows }) => rows.length > 0);
}

/** The caches go by the short names that their options have. */
function eventTitle(name: string): string {
  return inWords(name.replace(/^(?:(i)nstruction|(d)ata)Cache/, '$1$2cache'));
}

/** Means say nothing new about a single program. */
function shownMeans({ programs, means, meanOver }: Comparison): (Identity & Comparison['means'][number])[] {
  if (programs.length === 1) return [];
  const share = meanOver.length < programs.length ? ` of ${meanOver.length}` : '';
  return means.map((mean) => ({ ...mean, program: `geometric mean${share}` }));
}

function ratioText(ratio?: number): string {
  return ratio?.toFixed(3) ?? '';
}

/** A run that did not end well has no figures, so that nobody copies one into a paper. */
function costCells(row: ComparisonRow, metric: Comparison['metric']): string[] {
  if (!hasFigures(row)) return [row.state];
  const { traps, heapWords, [metric]: cost } = row.statistics!;
  const counts = [...COUNTED_TRAPS.map((trap) => traps[trap]), heapWords];
  return [formatCount(cost!), ratioText(row.ratio), ...counts.map(formatCount)];
}

function timeCells({ chip, seconds, timeRatio }: ComparisonRow): string[] {
  const rate = clockRate(chip!);
  const area = [chip!.luts, chip!.ramBlocks].map(formatCount);
  if (!rate) return ['does not fit', '', '', '', '', ...area];
  const milliseconds = (1000 * seconds!).toLocaleString('en-US', {
    minimumSignificantDigits: 4,
    maximumSignificantDigits: 4,
  });
  const rates = [rate.mean, rate.slowest, rate.fastest].map((megahertz) => megahertz.toFixed(1));
  return [milliseconds, ratioText(timeRatio), ...rates, ...area];
}
