/** What a sweep shows: each run against its program's baseline, and whether all of them printed the same. */
import type { Settings } from '../options/table.ts';
import { sum } from '../run/statistics.ts';
import type { ProgramOutput } from './job.ts';
import type { SweepProgram } from './plan.ts';
import { sweep, type Sweep, type SweepOptions, type SweepRow } from './sweep.ts';
import { describeSettings } from './variations.ts';

export interface ComparisonRow extends Omit<SweepRow, 'state'> {
  /** `differs` marks a run whose output is not that of its program's first sound run. */
  readonly state: SweepRow['state'] | 'differs';
  /** Its cost over that of the same program in the baseline. Only sound runs have one. */
  readonly ratio?: number;
}

export interface Comparison extends Omit<Sweep, 'rows'> {
  readonly rows: readonly ComparisonRow[];
  /** What the ratios compare: cycles, unless some run had no clock. */
  readonly metric: 'cycles' | 'instructions';
  /** The first configuration that is possible. */
  readonly baseline: Settings;
  readonly means: readonly { readonly varied: Settings; readonly ratio: number }[];
  /** The programs behind every mean: those that have a ratio in each configuration that has any. */
  readonly meanOver: readonly string[];
  /** No run failed, and no outputs differ. */
  readonly sound: boolean;
}

export async function compare(programs: readonly SweepProgram[], options?: SweepOptions): Promise<Comparison> {
  return comparisonOf(await sweep(programs, options));
}

export function comparisonOf(swept: Sweep): Comparison {
  const { programs, configurations } = swept;
  const clockless = swept.rows.some(({ statistics }) => statistics?.cycles === null);
  const metric = clockless ? 'instructions' : 'cycles';
  const width = configurations.length;
  const grid = programs.map((_, i) => swept.rows.slice(i * width, (i + 1) * width));
  const base = configurations.findIndex((_, column) => grid.some((rows) => rows[column].state !== 'impossible'));

  const compared = grid.map((rows) => {
    const reference = rows.find(({ state }) => state === 'ok');
    const cost = rows[base].state === 'ok' ? rows[base].statistics![metric]! : 0;
    return rows.map((row): ComparisonRow => {
      if (row.state !== 'ok') return row;
      if (row.output!.sha256 !== reference!.output!.sha256) {
        return { ...row, state: 'differs', reason: difference(row.output!, reference!) };
      }
      const own = row.statistics![metric]!;
      return cost > 0 && own > 0 ? { ...row, ratio: own / cost } : row;
    });
  });

  const columns = [...configurations.keys()].filter((column) => compared.some((rows) => rows[column].ratio));
  const complete = compared.filter((rows) => columns.length > 0 && columns.every((column) => rows[column].ratio));
  const means = (complete.length > 0 ? columns : []).map((column) => ({
    varied: configurations[column],
    ratio: geometricMean(complete.map((rows) => rows[column].ratio!)),
  }));
  const rows = compared.flat();
  return {
    ...swept,
    rows,
    metric,
    baseline: configurations[base],
    means,
    meanOver: complete.map(([{ program }]) => program),
    sound: rows.every(({ state }) => state === 'ok' || state === 'impossible'),
  };
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

const SHOWN_CHARACTERS = 40;

function difference(ours: ProgramOutput, reference: SweepRow): string {
  const [a, b] = [ours.start, reference.output!.start];
  const other = describeSettings(reference.varied);
  if (a === b) return `its ${ours.bytes} bytes of output start as those of ${other} do, and differ later`;
  let at = 0;
  while (a[at] === b[at]) at++;
  const before = a.slice(0, at);
  const from = Math.max(before.lastIndexOf('\n') + 1, at - SHOWN_CHARACTERS / 2);
  const excerpt = (text: string): string => JSON.stringify(text.slice(from, from + SHOWN_CHARACTERS));
  return `on line ${before.split('\n').length} it prints ${excerpt(a)} where ${other} prints ${excerpt(b)}`;
}
