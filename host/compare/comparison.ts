/** What a sweep shows: each run against its program's baseline, and whether all of them printed the same. */
import type { ChipTiming } from '../hardware/time-chips.ts';
import type { Settings } from '../options/table.ts';
import { sum } from '../run/statistics.ts';
import { checkClock, chipsOf, clockRate } from './clock.ts';
import type { ProgramOutput } from './job.ts';
import type { SweepProgram } from './plan.ts';
import { sweep, type Sweep, type SweepOptions, type SweepRow } from './sweep.ts';
import { configurationsOf, describeSettings } from '../options/variations.ts';

export interface CompareOptions extends SweepOptions {
  /** A run whose output differs is still marked, but counts as sound. For programs that print their own time. */
  readonly acceptDiffering?: boolean;
  /** Place and route each machine, to give time and area beside cycles. */
  readonly clock?: boolean;
  /** Hears of each step of that. */
  readonly onStep?: (message: string) => void;
}

export interface ComparisonRow extends Omit<SweepRow, 'state'> {
  /** `differs` marks a run whose output is not that of its program's first run to end well. */
  readonly state: SweepRow['state'] | 'differs';
  /** Its cost over that of the same program in the baseline, if both ended well. */
  readonly ratio?: number;
  /** Only with `clock`. */
  readonly chip?: ChipTiming;
  /** Its cycles at the mean of the chip's clock rates, if the chip fits. */
  readonly seconds?: number;
  readonly timeRatio?: number;
}

export interface Comparison extends Omit<Sweep, 'rows'> {
  readonly rows: readonly ComparisonRow[];
  /** What the ratios compare: cycles, unless some run had no clock. */
  readonly metric: 'cycles' | 'instructions';
  /** The first configuration that is possible. */
  readonly baseline: Settings;
  readonly means: readonly { readonly varied: Settings; readonly ratio: number; readonly timeRatio?: number }[];
  /** The programs behind every mean: those that have a sound ratio in each configuration that has any. */
  readonly meanOver: readonly string[];
  /** No run failed, and no outputs differ unless that was accepted. */
  readonly sound: boolean;
}

export async function compare(programs: readonly SweepProgram[], request: CompareOptions = {}): Promise<Comparison> {
  const { acceptDiffering, clock, onStep, vary, options = {}, jobs, slurm, signal } = request;
  // Under Slurm, `jobs` counts the cluster's tasks, and the chips are placed here.
  const timing = { jobs: slurm ? undefined : jobs, signal, onProgress: onStep };
  if (clock) await checkClock([options, ...configurationsOf(vary), ...programs.map((p) => p.settings ?? {})], timing);
  const swept = await sweep(programs, request);
  return comparisonOf(swept, { acceptDiffering, chips: clock ? await chipsOf(swept.rows, timing) : [] });
}

interface Extras extends Pick<CompareOptions, 'acceptDiffering'> {
  /** By row. */
  readonly chips?: readonly (ChipTiming | undefined)[];
}

export function comparisonOf(swept: Sweep, { acceptDiffering = false, chips = [] }: Extras = {}): Comparison {
  const { programs, configurations } = swept;
  const clockless = swept.rows.some(({ statistics }) => statistics?.cycles === null);
  const metric = clockless ? 'instructions' : 'cycles';
  const width = configurations.length;
  const timed = swept.rows.map((row, i) => withChip(row, chips[i]));
  const grid = programs.map((_, i) => timed.slice(i * width, (i + 1) * width));
  const base = configurations.findIndex((_, column) => grid.some((rows) => rows[column].state !== 'impossible'));

  const compared = grid.map((rows) => {
    const reference = rows.find(({ state }) => state === 'ok');
    const cost = rows[base].state === 'ok' ? rows[base].statistics![metric]! : 0;
    return rows.map((row): ComparisonRow => {
      if (row.state !== 'ok') return row;
      const own = row.statistics![metric]!;
      const differs = row.output!.sha256 !== reference!.output!.sha256;
      return {
        ...row,
        ...(differs && { state: 'differs', reason: difference(row.output!, reference!) }),
        ...(cost > 0 && own > 0 && { ratio: own / cost }),
        ...(row.seconds && rows[base].seconds && { timeRatio: row.seconds / rows[base].seconds }),
      };
    });
  });

  const isSound = ({ state }: ComparisonRow): boolean => state !== 'failed' && (state !== 'differs' || acceptDiffering);
  const counts = (row: ComparisonRow): boolean => row.ratio !== undefined && isSound(row);
  const columns = [...configurations.keys()].filter((column) => compared.some((rows) => counts(rows[column])));
  const complete = compared.filter((rows) => columns.length > 0 && columns.every((column) => counts(rows[column])));
  const means = (complete.length > 0 ? columns : []).map((column) => {
    const timeRatios = complete.flatMap((rows) => rows[column].timeRatio ?? []);
    return {
      varied: configurations[column],
      ratio: geometricMean(complete.map((rows) => rows[column].ratio!)),
      ...(timeRatios.length === complete.length && { timeRatio: geometricMean(timeRatios) }),
    };
  });
  const rows = compared.flat();
  return {
    ...swept,
    rows,
    metric,
    baseline: configurations[base],
    means,
    meanOver: complete.map(([{ program }]) => program),
    sound: rows.every(isSound),
  };
}

function withChip(row: SweepRow, chip?: ChipTiming): ComparisonRow {
  if (!chip) return row;
  const rate = clockRate(chip);
  return { ...row, chip, ...(rate && { seconds: row.statistics!.cycles! / (rate.mean * 1e6) }) };
}

/** Whether it ended well, whatever it printed. The figures of any other run are of only a part of the work. */
export function hasFigures({ state }: ComparisonRow): boolean {
  return state === 'ok' || state === 'differs';
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(sum(values.map(Math.log)) / values.length);
}

const SHOWN_CHARACTERS = 40;

function difference(ours: ProgramOutput, reference: ComparisonRow): string {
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
