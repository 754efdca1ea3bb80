/** The arithmetic that turns runs into figures. */
import { sum } from '../run/statistics.ts';
import type { Timed } from './laboratory.ts';

/** The cycles that a run waited for the data cache, in any activity. */
export function missCycles({ breakdown }: Timed): number {
  return sum(Object.values(breakdown).map(({ dataCache }) => dataCache));
}

export function cyclesWithoutMisses(run: Timed): number {
  return run.cycles - missCycles(run);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

/** The average of each column. */
export function averages(rows: readonly (readonly number[])[], average = mean): number[] {
  return rows[0].map((_, column) => average(rows.map((row) => row[column])));
}

/** Each value over the one before it. */
export function steps(values: readonly number[]): number[] {
  return values.slice(1).map((value, i) => value / values[i]);
}
