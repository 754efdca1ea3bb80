import { expect, test } from 'vitest';
import { Random } from '../../emulator/programs/random.ts';
import { literal, randomDouble, randomInteger } from '../../host/scheme/library/numbers/operands.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';
import { scratchFile, toolOutput } from '../tools.ts';

/** Flonums are shown by their exact values, as the two systems choose differently when to write an exponent. */
const PRELUDE = `
  (define (show x)
    (cond ((pair? x) (for-each show x))
          ((and (number? x) (inexact? x) (finite? x)) (display "~") (show (inexact->exact x)))
          (else (write x) (display " "))))
  (define (try f rows) (for-each (lambda (row) (show (apply f row)) (newline)) rows))`;

async function expectAgreement(program: string, lines: number, options?: Parameters<typeof outputOf>[1]) {
  const expected = toolOutput('guile', ['--no-auto-compile', '-s', scratchFile('numbers.scm', PRELUDE + program)]);
  expect(expected.match(/\n/g)).toHaveLength(lines);
  expect((await outputOf(PRELUDE + program, options)).split('\n')).toEqual(expected.split('\n'));
}

test.each([
  { seed: 1, options: {} },
  { seed: 2, options: { handlers: 'software', stackCache: 512, heap: 64 * 1024 } },
  { seed: 3, options: { checks: 'software', alloc: 'heap', heap: 64 * 1024 } },
] as const)('numbers of mixed kinds give the results of Guile, with seed $seed', async ({ seed, options }) => {
  const random = new Random(seed);
  const integer = () => String(randomInteger(random, 2) || 1n);
  const ratio = () => `${integer()}/${random.word() + 1}`;
  const flonum = () => literal(randomDouble(random, -40, 70));
  const whole = () => `${random.between(1, 2 ** 20) * random.pick([1, -1])}${random.pick(['', '.'])}`;
  const real = () => random.pick([integer, ratio, flonum, whole])();
  const small = () => `${random.between(-99, 99)}/${random.between(1, 99)}`;
  const trials: [body: string, a: () => string, b: () => string][] = [
    ['(+ a b) (- a b) (* a b) (/ a b) (< a b) (= a b) (>= a b) (max a b) (min a b)', real, real],
    ['(floor a) (ceiling a) (round a) (truncate a) (numerator a) (denominator a) (exact->inexact b)', real, ratio],
    ['(quotient a b) (remainder a b) (modulo a b) (floor-quotient a b) (gcd a b) (lcm a b)', whole, whole],
    // Guile rounds twice for the irrational root of an exact number, so those are left out.
    ['(sqrt (abs (exact->inexact a))) (sqrt (* b b)) (string->number (number->string a))', real, ratio],
    ['(rationalize a (/ b 100)) (round a) (expt a 3) (expt (+ (abs a) 1) -2)', small, small],
  ];
  const ROWS = 60;
  const program = trials.map(([body, a, b]) => {
    const rows = Array.from({ length: ROWS }, () => `(${a()} ${b()})`);
    return `(try (lambda (a b) (list ${body})) '(${rows.join(' ')}))`;
  });
  await expectAgreement(program.join('\n'), ROWS * trials.length, options);
});

const LONG_NUMBERS = `
  (define (factorial n) (if (= n 0) 1 (* n (factorial (- n 1)))))
  (define (harmonic n) (if (= n 0) 0 (+ (/ n) (harmonic (- n 1)))))
  (define (arccot x unit)
    (do ((power (quotient unit x) (quotient power (- (* x x)))) (k 1 (+ k 2)) (sum 0 (+ sum (quotient power k))))
        ((zero? power) sum)))
  (define (pi-digits n) (* 4 (- (* 4 (arccot 5 (expt 10 n))) (arccot 239 (expt 10 n)))))
  (define (logistic n) (do ((i 0 (+ i 1)) (x .3 (* 3.9 x (- 1 x)))) ((= i n) x)))
  (try (lambda (n)
         (list (factorial n) (quotient (factorial n) (+ (expt 7 n) 1)) (harmonic n) (pi-digits n) (logistic n)
               (call-with-values (lambda () (exact-integer-sqrt (* 2 (expt 100 n)))) list)))
       '((SIZE)))`;

test('factorials, digits of pi and a chaotic map agree with Guile', async () => {
  await expectAgreement(LONG_NUMBERS.replace('SIZE', '500'), 1);
});

test('so do they on the hardware, with little memory', async () => {
  await expectAgreement(LONG_NUMBERS.replace('SIZE', '100'), 1, {
    engine: 'lockstep',
    stackCache: 512,
    heap: 16 * 1024,
  });
});
