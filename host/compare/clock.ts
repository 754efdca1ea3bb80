/** The chips that a sweep's cycles were counted on, placed and routed. */
import { UserError } from '../../hdl/errors/user-error.ts';
import type { ChipTiming, TimingOptions } from '../hardware/time-chips.ts';
import { settingsOf } from '../options/config.ts';
import type { Settings } from '../options/table.ts';
import { sum } from '../run/statistics.ts';
import type { SweepRow } from './sweep.ts';
import { describeSettings } from '../options/variations.ts';

/** In megahertz, over the placer's seeds. */
export interface ClockRate {
  readonly mean: number;
  readonly slowest: number;
  readonly fastest: number;
}

/** Nothing, if the chip did not fit. */
export function clockRate({ megahertz }: ChipTiming): ClockRate | undefined {
  const rates = megahertz.filter((rate) => rate !== null);
  if (rates.length === 0) return undefined;
  return { mean: sum(rates) / rates.length, slowest: Math.min(...rates), fastest: Math.max(...rates) };
}

/** Refuses, before a long sweep, what would leave it without times. */
export async function checkClock(all: readonly Settings[], options: TimingOptions): Promise<void> {
  if (all.some(({ engine }) => engine === 'isa')) {
    throw new UserError('--clock turns cycles into time, and --engine isa counts none');
  }
  const { timeChips } = await import('../hardware/time-chips.ts');
  await timeChips([], options);
}

/** By row. It goes by the row's `config`, since an executable brings some settings of its own. */
export async function chipsOf(rows: readonly SweepRow[], options: TimingOptions): Promise<(ChipTiming | undefined)[]> {
  const keys = rows.map(({ state, config }) => (state === 'ok' ? JSON.stringify(config) : undefined));
  const distinct = [...new Set(keys)].filter((key) => key !== undefined);
  const chips = distinct
    .map((key) => rows[keys.indexOf(key)])
    .map(({ varied, config }) => ({ title: describeSettings(varied), settings: settingsOf(config!) }));
  const { timeChips } = await import('../hardware/time-chips.ts');
  const timings = await timeChips(chips, options);
  return keys.map((key) => (key === undefined ? undefined : timings[distinct.indexOf(key)]));
}
