/** What a study is, and what it finds. */
import type { Laboratory } from './laboratory.ts';

export type Style = 'count' | 'tenths' | 'hundredths' | 'percent';

/** Null where there is no figure. A share is a fraction, whatever its style. */
export type Cell = string | number | null;

export interface Column {
  readonly title: string;
  /** How its numbers are written. A column of text has none. */
  readonly style?: Style;
}

export interface FigureTable {
  readonly title: string;
  readonly columns: readonly Column[];
  /** The first cell of a row names it. */
  readonly rows: readonly (readonly Cell[])[];
}

export interface Claim {
  /** Worded as the test that decides it. */
  readonly claim: string;
  readonly holds: boolean;
}

export interface Findings {
  readonly tables: readonly FigureTable[];
  readonly claims: readonly Claim[];
}

export type Study = (laboratory: Laboratory) => Promise<Findings>;

export function columns(style: Style, ...titles: readonly string[]): Column[] {
  return titles.map((title) => ({ title, style }));
}

export function claim(text: string, holds: boolean): Claim {
  return { claim: text, holds };
}

export function mean(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}

export function ascends(values: readonly number[]): boolean {
  return values.every((value, i) => i === 0 || values[i - 1] < value);
}

export function withinFactor(factor: number, ours: number, theirs: number): boolean {
  return ours / theirs <= factor && ours / theirs >= 1 / factor;
}
