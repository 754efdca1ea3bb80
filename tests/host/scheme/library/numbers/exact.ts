/** Trials of exact arithmetic, with BigInt as the oracle. */
import { Random } from '../../../../emulator/programs/random.ts';
import { randomInteger, TRIALS, type Trials, type Value } from './operands.ts';

const abs = (n: bigint) => (n < 0n ? -n : n);
const gcd = (a: bigint, b: bigint): bigint => (b === 0n ? abs(a) : gcd(b, a % b));
const modulo = (a: bigint, b: bigint) => ((a % b) + b) % b;
const floored = (a: bigint, b: bigint) => (a - modulo(a, b)) / b;
const divisions = (a: bigint, b: bigint) => [a / b, a % b, floored(a, b), modulo(a, b)];

function ratio(n: bigint, d: bigint): string {
  const divisor = gcd(n, d) * (d < 0n ? -1n : 1n);
  return d === divisor ? `${n / d}` : `${n / divisor}/${d / divisor}`;
}

export function exactTrials(seed: number): Trials {
  const random = new Random(seed);
  const any = (digits?: number) => randomInteger(random, digits);
  const nonzero = (digits?: number) => any(digits) || 1n;
  const rows = (share: number, make: () => Value[]) => Array.from({ length: TRIALS * share }, make);
  const divide = (b: string) => `(list (quotient a ${b}) (remainder a ${b}) (floor-quotient a ${b}) (modulo a ${b}))`;
  const constants = [1n, 2n, 8n, 7n, -1n, -4n, 2n ** 28n];
  return {
    '(lambda (a b) (list (+ a b) (- a b) (* a b) (- a) (abs a) (max a b) (< a b) (= a b) (>= a b) (odd? a)))': rows(
      1,
      () => {
        const a = any();
        const b = random.chance(0.2) ? (a + BigInt(random.between(-1, 1))) * random.pick([1n, -1n]) : any();
        return [[a + b, a - b, a * b, -a, abs(a), a > b ? a : b, a < b, a === b, a >= b, a % 2n !== 0n], a, b];
      },
    ),
    [`(lambda (a b) ${divide('b')})`]: rows(2, () => {
      const b = nonzero(random.pick([1, 4]));
      const a = random.chance(0.5) ? any(random.pick([1, 7])) : b * any(3) + BigInt(random.between(-1, 1));
      return [divisions(a, b), a, b];
    }),
    [`(lambda (a) (list ${constants.map((b) => divide(String(b))).join(' ')}))`]: rows(0.2, () => {
      const a = any(1) >> BigInt(random.pick([0, 3, 28]));
      return [constants.map((b) => divisions(a, b)), a];
    }),
    '(lambda (a b) (list (gcd a b) (lcm a b)))': rows(0.1, () => {
      const common = nonzero(1);
      const [a, b] = [any(2) * common, nonzero(1) * common];
      return [[gcd(a, b), abs(a * b) / gcd(a, b)], a, b];
    }),
    '(lambda (n) (call-with-values (lambda () (exact-integer-sqrt n)) list))': rows(0.2, () => {
      const root = abs(any(3)) >> BigInt(random.pick([0, 20, 30]));
      const rest = random.pick([0n, root, 2n * root]);
      return [[root, rest], root * root + rest];
    }),
    expt: rows(0.1, () => {
      const [base, power] = [nonzero(1), BigInt(random.between(0, 20))];
      return random.chance(0.5) ? [base ** power, base, power] : [ratio(1n, base ** power), base, -power];
    }),
    '(lambda (a b) (list (+ a b) (- a b) (* a b) (/ a b) (< a b) (floor a) (ceiling a) (truncate a)))': rows(
      0.1,
      () => {
        const [a, b, c, d] = [any(2), abs(nonzero(2)), nonzero(1), abs(nonzero(1))];
        const results = [
          ratio(a * d + c * b, b * d),
          ratio(a * d - c * b, b * d),
          ratio(a * c, b * d),
          ratio(a * d, b * c),
        ];
        return [[...results, a * d < c * b, floored(a, b), -floored(-a, b), a / b], ratio(a, b), ratio(c, d)];
      },
    ),
    '(lambda (n text radix) (list (number->string n radix) (string->number text radix)))': rows(0.2, () => {
      const [n, radix] = [any(), random.pick([2, 8, 10, 16, random.between(2, 36)])];
      const text = `"${n.toString(radix)}"`;
      return [[text, n], n, text, BigInt(radix)];
    }),
  };
}
