/** Seeded numbers that provoke carries, ties and underflow, and the program that tries operations on them. */
import type { Random } from '../../../../emulator/programs/random.ts';

const view = new DataView(new ArrayBuffer(8));

function fromWords(high: number, low: number): number {
  view.setUint32(0, high);
  view.setUint32(4, low);
  return view.getFloat64(0);
}

/** The double so many places further from zero. */
export function stepped(x: number, places: number): number {
  view.setFloat64(0, x);
  view.setBigUint64(0, view.getBigUint64(0) + BigInt(places));
  return view.getFloat64(0);
}

export const SPECIAL_DOUBLES = [0, Number.MIN_VALUE, 2 ** -1022, 0.5, 1, 2.5, 3, Number.MAX_VALUE, Infinity]
  .flatMap((x) => [x, -x])
  .concat(NaN);

/** Finite, with an exponent from `least` to `most`. Below -1022 it is subnormal. */
export function randomDouble(random: Random, least = -1023, most = 1023): number {
  const biased = Math.min(Math.max(random.between(least, most) + 1023, 0), 2046);
  return fromWords(
    (random.word() & (2 ** 31)) | (biased << 20) | (random.awkwardWord() & 0xfffff),
    random.awkwardWord(),
  );
}

/** Two doubles whose sum, product or quotient is often hard to round, or near an end of the range. */
export function randomDoubles(random: Random): [number, number] {
  const centre = random.pick([0, 0, 0, random.between(-1023, 1023), -1023, -970, -512, 512, 1023]);
  const other = random.pick([centre, centre, -centre, 0]);
  const spread = random.pick([0, 1, 60]);
  const a = randomDouble(random, centre - 1, centre + 1);
  return [
    a,
    random.chance(0.1) ? stepped(a, random.between(0, 3)) : randomDouble(random, other - spread, other + spread),
  ];
}

export function randomInteger(random: Random, mostDigits = 6): bigint {
  let size = 0n;
  if (random.chance(0.15)) size = 2n ** BigInt(random.pick([0, 15, 29, 30, 32, 64])) + BigInt(random.between(-1, 1));
  else for (let i = random.between(1, mostDigits); i > 0; i--) size = (size << 32n) | BigInt(random.awkwardWord());
  if (random.chance(0.3)) size >>= BigInt(random.between(0, 31));
  return random.chance(0.5) ? -size : size;
}

/** A double is a `number`, an exact integer a `bigint`, and a string is Scheme source. */
export type Value = number | bigint | boolean | string | readonly Value[];

export function literal(value: Value): string {
  if (typeof value === 'boolean') return value ? '#t' : '#f';
  if (typeof value === 'object') return `(${value.map(literal).join(' ')})`;
  if (typeof value !== 'number') return String(value);
  if (Number.isNaN(value)) return '+nan.0';
  if (!Number.isFinite(value)) return value > 0 ? '+inf.0' : '-inf.0';
  if (Object.is(value, -0)) return '-0.0';
  const text = /^-?\d+0{7}$/.test(String(value)) ? value.toExponential() : String(value);
  return text.replace('e+', 'e').replace(/^-?\d+$/, '$&.0');
}

/** For each procedure's source, rows of its expected result and then its arguments. */
export type Trials = Readonly<Record<string, readonly (readonly Value[])[]>>;

/** The program tries a share of the rows. It prints each row that fails, and then the count of those that pass. */
export function trialProgram(all: Trials, share = 1): { text: string; expected: string } {
  const trials = Object.entries(all).map(([source, rows]) => ({
    source,
    rows: rows.filter((_, i) => i % (1 / share) === 0),
  }));
  const text = `
    (define passed 0)
    (define (try name f rows)
      (for-each (lambda (row)
                  (let ((result (apply f (cdr row))))
                    (if (equal? result (car row))
                        (set! passed (+ passed 1))
                        (begin (write (list name (cdr row) 'gave result 'not (car row))) (newline)))))
                rows))
    ${trials.map(({ source, rows }) => `(try '${source} ${source} '${literal(rows)})`).join('\n')}
    (write passed)`;
  return { text, expected: String(trials.flatMap(({ rows }) => rows).length) };
}

/** Scales the number of random rows. Set `NUMBER_TRIALS` for a longer search. */
export const TRIALS = Number(process.env.NUMBER_TRIALS ?? 50);
