/** The syntax of numbers (R7RS section 7.1.1). */
import type { Datum } from './datum.ts';

/** A number, or why something that has the form of one cannot be had. */
export type ParsedNumber = Datum | { readonly kind: 'refused'; readonly reason: string };

/** Bounds the arithmetic that a short literal can demand, and the quadratic cost of lowest terms. */
const MAX_SCALED_DIGITS = 10_000;

const PREFIXES = /^(?:#([bodx])(?:#([ei]))?|#([ei])(?:#([bodx]))?)?/;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[esfdl]([+-]?\d+))?$/;
const NON_FINITE = /^[+-](?:inf|nan)\.0$/;

interface Radix {
  /** How `BigInt` is told the radix. */
  readonly prefix: string;
  readonly rational: RegExp;
  readonly complex: RegExp;
}

function radix(prefix: string, digit: string): Radix {
  const decimal = prefix === '' ? '|(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:e[+-]?\\d+)?' : '';
  const size = `(?:${digit}+(?:/${digit}+)?${decimal})`;
  const real = `(?:[+-]?${size}|[+-](?:inf|nan)\\.0)`;
  return {
    prefix,
    rational: new RegExp(`^([+-]?)(${digit}+)(?:/(${digit}+))?$`),
    complex: new RegExp(`^(?:${real}@${real}|${real}?[+-](?:${size}|(?:inf|nan)\\.0)?i)$`),
  };
}

const RADIXES: Readonly<Record<string, Radix>> = {
  b: radix('0b', '[01]'),
  o: radix('0o', '[0-7]'),
  d: radix('', '\\d'),
  x: radix('0x', '[0-9a-f]'),
};

/** Gives nothing for a token that is not a number, such as `1+` or `...`. */
export function parseNumber(token: string): ParsedNumber | undefined {
  const lower = token.toLowerCase();
  const prefixes = PREFIXES.exec(lower)!;
  const base = RADIXES[prefixes[1] ?? prefixes[4] ?? 'd'];
  const exactness = prefixes[2] ?? prefixes[3];
  const text = lower.slice(prefixes[0].length);

  const rational = base.rational.exec(text);
  if (rational) {
    const [, sign, above, below] = rational;
    if (below !== undefined && text.length > MAX_SCALED_DIGITS) return refused('has too many digits for a fraction');
    const numerator = BigInt(base.prefix + above);
    const denominator = below === undefined ? 1n : BigInt(base.prefix + below);
    if (exactness === 'i') return real((sign === '-' ? -1 : 1) * nearestDouble(numerator, denominator));
    return denominator === 0n ? refused('divides by zero') : exact(sign, numerator, denominator);
  }

  const decimal = base === RADIXES.d && DECIMAL.exec(text);
  if (decimal) {
    const [, sign, whole, fraction = '', exponent = '0'] = decimal;
    if (exactness !== 'e') return real(Number(`${sign}${whole}.${fraction}e${exponent}`));
    const scale = Number(exponent) - fraction.length;
    if (Math.abs(scale) > MAX_SCALED_DIGITS) return refused('has too large an exponent to be exact');
    const digits = BigInt(whole + fraction);
    const power = 10n ** BigInt(Math.abs(scale));
    return scale < 0 ? exact(sign, digits, power) : exact(sign, digits * power, 1n);
  }

  if (NON_FINITE.test(text)) {
    if (exactness === 'e') return refused('has no exact value');
    return real(text[1] === 'n' ? NaN : text[0] === '-' ? -Infinity : Infinity);
  }
  return base.complex.test(text) ? refused('is complex, and complex numbers are not supported') : undefined;
}

function refused(reason: string): ParsedNumber {
  return { kind: 'refused', reason };
}

function real(value: number): Datum {
  return { kind: 'real', value };
}

function exact(sign: string, size: bigint, denominator: bigint): Datum {
  let [divisor, remainder] = [denominator, size % denominator];
  while (remainder !== 0n) [divisor, remainder] = [remainder, divisor % remainder];
  const numerator = (sign === '-' ? -size : size) / divisor;
  if (divisor === denominator) return { kind: 'integer', value: numerator };
  return { kind: 'ratio', numerator, denominator: denominator / divisor };
}

/** Rounds once, even when the two terms are too large for doubles themselves. */
function nearestDouble(numerator: bigint, denominator: bigint): number {
  if (numerator === 0n || denominator <= 1n) return Number(numerator) / Number(denominator);
  // No double, nor any point halfway between two, has more than 1,075 decimal places.
  const scaled = numerator * 10n ** 1075n;
  return Number(`${scaled / denominator}${scaled % denominator === 0n ? 0 : 1}e-1076`);
}
