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

export function combined(...parts: readonly Findings[]): Findings {
  return { tables: parts.flatMap(({ tables }) => tables), claims: parts.flatMap(({ claims }) => claims) };
}
