/** Geometric means of noisy figures, and their intervals. The noise is that of layout seeds and of placer seeds. */
import { sum } from '../run/statistics.ts';
import { mean } from './figures.ts';

/** A logarithm, and the independent errors that are in it. */
export interface Estimate {
  readonly log: number;
  readonly errors: readonly { readonly variance: number; readonly freedom: number }[];
}

/** With 95% confidence, the mean over all seeds is from `low` to `high`. */
export interface Interval {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/** The 97.5th percentile of Student's t, by degrees of freedom. */
const STUDENT = [
  ...[12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228],
  ...[2.201, 2.179, 2.16, 2.145, 2.131, 2.12, 2.11, 2.101, 2.093, 2.086],
];

/** There must be two samples at least. */
export function estimate(samples: readonly number[]): Estimate {
  const logs = samples.map(Math.log);
  const [log, freedom] = [mean(logs), logs.length - 1];
  return { log, errors: [{ variance: sum(logs.map((each) => (each - log) ** 2)) / freedom / logs.length, freedom }] };
}

function power({ log, errors }: Estimate, exponent: number): Estimate {
  const scaled = errors.map(({ variance, freedom }) => ({ variance: variance * exponent ** 2, freedom }));
  return { log: log * exponent, errors: scaled };
}

function product(factors: readonly Estimate[]): Estimate {
  return { log: sum(factors.map(({ log }) => log)), errors: factors.flatMap(({ errors }) => errors) };
}

export function quotient(dividend: Estimate, divisor: Estimate): Estimate {
  return product([dividend, power(divisor, -1)]);
}

export function meanOf(estimates: readonly Estimate[]): Estimate {
  return power(product(estimates), 1 / estimates.length);
}

export function valueOf({ log }: Estimate): number {
  return Math.exp(log);
}

/** The degrees of freedom are Welch and Satterthwaite's. Rounding them down into the table can only widen it. */
export function interval({ log, errors }: Estimate): Interval {
  const variance = sum(errors.map((error) => error.variance));
  const freedom = variance ** 2 / sum(errors.map((error) => error.variance ** 2 / error.freedom));
  const margin = variance > 0 ? STUDENT[Math.min(Math.floor(freedom + 1e-9), STUDENT.length) - 1] * variance ** 0.5 : 0;
  return { value: Math.exp(log), low: Math.exp(log - margin), high: Math.exp(log + margin) };
}

/** Whether a ratio cannot be told from 1. */
export function withinNoise({ low, high }: Interval): boolean {
  return low <= 1 && 1 <= high;
}

/** A chip has none if it was not timed, or if with some seed it did not fit. */
export function clockOf(chip?: { readonly megahertz?: readonly (number | null)[] }): Estimate | null {
  return chip?.megahertz?.every((rate) => rate !== null) ? estimate(chip.megahertz) : null;
}
