/** Trials of flonums, with JavaScript's doubles as the oracle. */
import { Random } from '../../../../emulator/programs/random.ts';
import { literal, randomDouble, randomDoubles, randomInteger, SPECIAL_DOUBLES, stepped, TRIALS } from './operands.ts';
import type { Trials, Value } from './operands.ts';

const SPECIAL_PAIRS = SPECIAL_DOUBLES.flatMap((a) => SPECIAL_DOUBLES.map((b) => [a, b]));

const roundToEven = (x: number) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

function exactValue(x: number): string {
  let denominator = 1n;
  for (; !Number.isInteger(x); x *= 2) denominator *= 2n;
  return `${BigInt(x)}/${denominator}`;
}

export function flonumTrials(seed: number): Trials {
  const random = new Random(seed);
  const some = <T>(share: number, make: () => T) => Array.from({ length: TRIALS * share }, make);
  const doubles = (share: number, least?: number, most?: number) =>
    some(share, () => randomDouble(random, least, most));
  const subnormals = doubles(0.02, -1030, -1022);
  return {
    '(lambda (a b) (list (+ a b) (- a b) (* a b) (/ a b) (< a b) (<= a b) (= a b) (>= a b) (> a b)))': [
      ...SPECIAL_PAIRS,
      ...some(4, () => randomDoubles(random)),
    ].map(([a, b]) => [[a + b, a - b, a * b, a / b, a < b, a <= b, a === b, a >= b, a > b], a, b]),
    sqrt: [
      ...SPECIAL_DOUBLES,
      ...subnormals,
      ...doubles(1),
      ...doubles(1, -9, 9).map((x) => stepped(x * x, random.between(-1, 1))),
    ]
      .map(Math.abs)
      .map((x) => [Math.sqrt(x), x]),
    '(lambda (x) (list (floor x) (ceiling x) (truncate x) (round x) (integer? x)))': [
      ...SPECIAL_DOUBLES,
      ...doubles(1, -3, 54),
      ...doubles(0.5, -1, 51).map((x) => Math.trunc(x) + 0.5),
    ].map((x) => [[Math.floor(x), Math.ceil(x), Math.trunc(x), roundToEven(x), Number.isInteger(x)], x]),
    '(lambda (x q) (list (exact x) (inexact q) (= x q)))': [...subnormals, ...doubles(0.1), ...doubles(0.2, -5, 70)]
      .filter((x) => x !== 0)
      .map((x) => [[exactValue(x), x, true], x, exactValue(x)]),
    '(lambda (n x) (list (inexact n) (< n x) (= x n) (< x n) (- x n)))': some(0.5, () => {
      const n = randomInteger(random, 3) << BigInt(random.pick([0, 0, 0, 960]));
      const x = Number(n);
      return [[x, n < x, !(n < x || x < n), x < n, Number.isFinite(x) ? 0 : x], n, x];
    }),
    'number->string': [
      ...SPECIAL_DOUBLES,
      ...subnormals,
      ...[
        1e6,
        1e7,
        1.5e7,
        1.5e8,
        1e21,
        1e22,
        1e23,
        1e-6,
        1e-7,
        2 ** 53,
        123456789012345680000,
        2 ** 50 + 0.25,
        2 ** 50 + 0.75,
      ],
      ...doubles(0.05),
      ...doubles(0.2, -30, 80),
      ...some(0.05, () => 2 ** random.between(-200, 200)),
    ].map((x) => [`"${literal(x)}"`, x]),
    'string->number': [
      ...['2.4703282292062327e-324', '2.4703282292062328e-324', '1.7976931348623158e308', '1.7976931348623159e308'],
      ...[
        '9007199254740993.',
        '9007199254740993.00000000000000000001',
        '2.2250738585072011e-308',
        '-.0',
        '1e-999999999999',
      ],
      ...some(0.3, () => `${randomInteger(random, 2)}.${random.word()}e${random.between(-345, 310)}`),
    ].map((text) => [Number(text), `"${text}"`]),
    '(lambda (x radix) (string->number (number->string x radix) radix))': doubles(0.05, -40, 70).map((x) => [
      x,
      x,
      BigInt(random.between(2, 36)),
    ]),
  };
}

/** V8's functions err by less than one place and ours by about half, so the two are equal or neighbours. */
export function functionTrials(seed: number): Trials {
  const random = new Random(seed);
  const doubles = (least: number, most: number) =>
    Array.from({ length: TRIALS / 10 }, () => randomDouble(random, least, most));
  const near = (name: string, f: (...args: number[]) => number, rows: number[][]): Trials => ({
    [`(lambda (choices . xs) (and (memv (apply ${name} xs) choices) '${name}))`]: rows.map((xs): Value[] => {
      const y = f(...xs);
      return [name, Number.isFinite(y) && y !== 0 ? [y, stepped(y, 1), stepped(y, -1)] : [y], ...xs];
    }),
  });
  const each = (xs: number[]) => xs.map((x) => [x]);
  const nearOne = doubles(-53, -1).map((x) => 1 + x);
  // The first is the double that is nearest to a multiple of pi/2.
  const angles = each([
    6381956970095103 * 2 ** 797,
    Math.PI,
    Math.PI / 2,
    ...SPECIAL_DOUBLES,
    ...doubles(-30, 3),
    ...doubles(-2, 8),
    ...doubles(8, 1023),
  ]);
  const sines = each(
    [...SPECIAL_DOUBLES, ...doubles(-30, -1), ...doubles(-2, -1), ...nearOne].filter((x) => !(Math.abs(x) > 1)),
  );
  const points = [
    ...SPECIAL_PAIRS,
    ...doubles(-3, 3).map((y) => [y, randomDouble(random, -3, 3)]),
    ...doubles(-60, 60).map((y) => [y, 1]),
  ];
  const powers = [
    ...SPECIAL_PAIRS.filter(([x, y]) => !(x < 0 && Number.isFinite(y) && !Number.isInteger(y))),
    ...doubles(-20, 20).map((x) => [Math.abs(x), randomDouble(random, -5, 5)]),
    // V8's pow loses many places once the power passes 2^31.
    ...doubles(-21, -1).map((x) => [1 + x, randomDouble(random, 0, 8) / Math.log(1 + x)]),
  ];
  // Where the base is 1 or -1, JavaScript departs from IEEE 754.
  const pow = (x: number, y: number) => (x === 1 || (x === -1 && Math.abs(y) === Infinity) ? 1 : x ** y);
  return {
    ...near('exp', Math.exp, each([...SPECIAL_DOUBLES, 709.78, -745.1, -720, ...doubles(-60, 0), ...doubles(0, 9)])),
    ...near(
      'log',
      Math.log,
      each([...SPECIAL_DOUBLES, ...nearOne, ...doubles(-2, 2), ...doubles(-1023, 1023)].map(Math.abs)),
    ),
    ...near('sin', Math.sin, angles),
    ...near('cos', Math.cos, angles),
    ...near('tan', Math.tan, angles),
    ...near('asin', Math.asin, sines),
    ...near('acos', Math.acos, sines),
    ...near('atan', Math.atan2, points),
    ...near('expt', pow, powers),
  };
}
