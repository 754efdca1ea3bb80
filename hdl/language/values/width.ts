import { requireAtMost } from '../elaboration/limits.ts';
import { DesignError } from '../elaboration/site.ts';

/**
 * A width that the type checker does not know. It is compatible with every width in both directions, which `number`
 * is not, so parameterised hardware needs no casts. Elaboration checks the real width.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyWidth = any;

/** `W` if it is a literal. */
export type Known<W extends number> = number extends W ? AnyWidth : W;

type Tally<N, T extends 0[] = []> = T['length'] extends N ? T : T['length'] extends 256 ? 0[] : Tally<N, [...T, 0]>;
type Count<N> = number extends N ? 0[] : Tally<N>;
type Length<T> = T extends { length: infer N extends number } ? Known<N> : AnyWidth;

/** The width of bits `High` down to `Low`. */
export type Span<High extends number, Low extends number> = number extends High | Low
  ? AnyWidth
  : Count<High> extends [...Count<Low>, ...infer Rest]
    ? Length<[...Rest, 0]>
    : AnyWidth;

/** The sum of the widths of `Parts`. */
export type TotalWidth<Parts, Sum extends unknown[] = []> = Parts extends readonly []
  ? Length<Sum>
  : Parts extends readonly [{ readonly width: infer W }, ...infer Rest]
    ? number extends W
      ? AnyWidth
      : Count<W> extends infer More extends unknown[]
        ? TotalWidth<Rest, [...Sum, ...More]>
        : never
    : AnyWidth;

/** The width that can tell `count` things apart: at least one bit. */
export function widthFor(count: number): number {
  return Math.max(count - 1, 1).toString(2).length;
}

export function requirePositive(what: string, value: number): void {
  if (!Number.isInteger(value) || value < 1) {
    throw new DesignError(`${what} must be a whole number of at least 1, not ${value}`);
  }
}

export function requireWidth(width: number): void {
  requirePositive('a width', width);
  requireAtMost('bits in a value', width);
}
