/** What a study is, and what it finds. */
import type { Interval } from './estimates.ts';
import type { Laboratory } from './laboratory.ts';

/** A `change` is a ratio, written as the percentage by which it differs from 1. */
export type Style = 'count' | 'tenths' | 'hundredths' | 'percent' | 'change';

/** Null where there is no figure. A share is a fraction, whatever its style. */
export type Cell = string | number | Interval | null;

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
  /** What it was decided by. It holds if all of them pass the test. */
  readonly figures?: readonly number[];
  /** It was added when its study's results were known, so it explains them and predicted nothing. */
  readonly hindsight?: boolean;
}

export interface Findings {
  /** Sentences that come before the tables, and after them. */
  readonly summary?: readonly string[];
  readonly notes?: readonly string[];
  readonly chart?: { readonly title: string; readonly svg: string };
  readonly tables: readonly FigureTable[];
  readonly claims: readonly Claim[];
}

export type Study = (laboratory: Laboratory) => Promise<Findings>;

export function columns(style: Style, ...titles: readonly string[]): Column[] {
  return titles.map((title) => ({ title, style }));
}

type Test = (figure: number) => boolean;

/** A figure that the programs leave undefined, such as a cost for each frame where there is none, is left out. */
export function claim(text: string, figures: number | readonly number[], test: Test): Claim {
  const defined = [figures].flat().filter((figure) => !Number.isNaN(figure));
  return { claim: text, holds: defined.every(test), figures: defined };
}

export function inHindsight(made: Claim): Claim {
  return { ...made, hindsight: true };
}

export const above =
  (bound: number): Test =>
  (figure) =>
    figure > bound;
export const below =
  (bound: number): Test =>
  (figure) =>
    figure < bound;
export const atLeast =
  (bound: number): Test =>
  (figure) =>
    figure >= bound;
export const atMost =
  (bound: number): Test =>
  (figure) =>
    figure <= bound;

/** Of 1, for a ratio. */
export const withinFactor =
  (factor: number): Test =>
  (ratio) =>
    ratio <= factor && ratio >= 1 / factor;

export function combined(...parts: readonly Findings[]): Findings {
  return { tables: parts.flatMap(({ tables }) => tables), claims: parts.flatMap(({ claims }) => claims) };
}
