import { expect, test } from 'vitest';
import { compileScheme } from '../../../../host/scheme/compiler/compile.ts';
import { completeTarget } from '../../../../host/scheme/compiler/target.ts';
import { outputOf } from '../run-scheme.ts';
import { exactTrials } from './numbers/exact.ts';
import { flonumTrials, functionTrials } from './numbers/inexact.ts';
import { trialProgram } from './numbers/operands.ts';

/** Each line is an expression, an arrow, and what is written of its values or its error. Most are from R7RS 6.2. */
const EXAMPLES = `
(list (complex? 3) (real? 1e10) (real? +inf.0) (rational? -inf.0) (rational? 3.5) (rational? 6/10)) => (#t #t #t #f #t #t)
(list (integer? 3.0) (integer? 8/4) (integer? 1/2) (integer? 'a) (number? "1") (exact-integer? 32.0)) => (#t #t #f #f #f #f)
(list (exact? 3.0) (exact? #e3.0) (inexact? 3.) (exact? 1/2) (exact-integer? (expt 2 70))) => (#f #t #t #t #t)
(list (finite? 3) (finite? +inf.0) (infinite? +nan.0) (infinite? -inf.0) (nan? +nan.0) (nan? 1/2)) => (#t #f #f #t #t #f)
(list (= 1 1. 2/2) (< 1 3/2 2. 1e30) (< 1 3 2) (>= 2 2 1) (= 1)) => (#t #t #f #t #t)
(list (= 9007199254740993 9007199254740992.) (< 1/3 .3333333333333333) (< (expt 10 400) +inf.0)) => (#f #f #t)
(list (zero? -0.) (positive? +nan.0) (negative? -1/2) (positive? 1e-320) (odd? 3.) (even? 1e20)) => (#t #f #t #t #t #t)
(list (max 3 4) (max 3.9 4) (min 1/2 1 2) (min 1 +nan.0) (max 7)) => (4 4.0 1/2 +nan.0 7)
(list (+) (*) (+ 3) (- 3 4 5) (- 0.) (/ 3 4 5) (/ 3) (/ -6 -4) (/ 0 5) (/ 1 0.) (apply * '(1 2 3 4))) => (0 1 3 -6 -0.0 3/20 1/3 3/2 0 +inf.0 24)
(list (- -536870912) (abs -536870912) (quotient -536870912 -1) (eq? (- 536870912) -536870912)) => (536870912 536870912 536870912 #t)
(list (abs -7) (abs -1/2) (abs -0.) (square 42) (square 1.5) (+ 1/2 .25) (+ 1/2 1/2)) => (7 1/2 0.0 1764 2.25 0.75 1)
(let ((n (expt 10 400))) (list (/ n 1e300) (* (/ n) 1e300) (* -1e-300 n) (/ 1e300 (- n)) (/ (/ n) 1e-300))) => (1e100 1e-100 -1e100 -1e-100 1e-100)
(let ((n (expt 2 1024))) (list (- n 1e308) (+ -1e308 n) (- 1e308 n) (+ n 1.) (+ 1. (/ n)) (- 0. (/ (* n n))))) => (7.976931348623159e307 7.976931348623159e307 -7.976931348623159e307 +inf.0 1.0 -0.0)
(let ((n (expt 10 400))) (list (* n -0.) (- n +inf.0) (/ n +inf.0) (* (/ n) -inf.0) (/ 0. (/ n)) (/ (/ n) 0.) (+ n +nan.0))) => (-0.0 -inf.0 0.0 -inf.0 0.0 +inf.0 +nan.0)
(let ((n (expt 10 400))) (list (atan n (* 2 n)) (atan -1e300 n) (atan n +inf.0) (atan (/ n) 0) (atan n))) => (0.4636476090008061 -1e-100 0.0 1.5707963267948966 1.5707963267948966)
(floor/ -5 2) => -3 1
(floor/ 5 -2) => -3 -1
(truncate/ -5 2) => -2 -1
(truncate/ -5.0 2) => -2.0 -1.0
(list (gcd 32 -36) (gcd) (gcd -4) (gcd 0 0) (gcd -536870912 -1) (lcm 32 -36) (lcm 32.0 -36) (lcm) (lcm 0 0)) => (4 0 4 0 1 288 288.0 1 0)
(list (numerator (/ 6 4)) (denominator (/ 6 4)) (denominator (inexact (/ 6 4))) (denominator 0)) => (3 2 2.0 1)
(list (floor -4.3) (ceiling -4.3) (round 3.5) (round 7/2) (round 5/2) (round -5/2) (round -8/3) (round 7)) => (-5.0 -4.0 4.0 4 2 -2 -3 7)
(list (rationalize (exact .3) 1/10) (rationalize .3 1/10) (rationalize -3/10 -1/10) (rationalize 1/4 1)) => (1/3 0.3333333333333333 -1/3 0)
(list (rationalize 3 +inf.0) (rationalize +inf.0 3) (rationalize +inf.0 +inf.0) (rationalize +nan.0 +inf.0)) => (0.0 +inf.0 +nan.0 +nan.0)
(list (sqrt 9) (sqrt 4/9) (sqrt 2) (sqrt 1/2) (sqrt -0.) (sqrt (expt 10 40)) (sqrt (expt 10 401))) => (3 2/3 1.4142135623730951 0.7071067811865476 -0.0 100000000000000000000 3.1622776601683794e200)
(exact-integer-sqrt 5) => 2 1
(list (expt 0 0) (expt 0. 0) (expt 0 1.) (expt 2 -2) (expt -2/3 -3) (expt -1 (expt 3 50)) (expt 10. 22) (expt -2. 3) (expt 8 1/3)) => (1 1.0 0.0 1/4 -27/8 -1 1e22 -8.0 2.0)
(list (expt 0.9999998225192088 2884643649.085274) (acos 0.9999999999999998)) => (4.515848997446228e-223 2.1073424255447017e-8)
(list (exp 0) (log 1) (sin 0) (cos 0) (tan 0) (asin 0) (acos 1) (atan 0) (atan 0 -1) (log 0)) => (1 0 0 1 0 0 0 0 3.141592653589793 -inf.0)
(list (exp 1) (log 1000 10) (log 8 2) (log (expt 10 400)) (exp 1/2)) => (2.718281828459045 3.0 3.0 921.0340371976183 1.6487212707001282)
(list (exact->inexact 1/3) (inexact->exact .125) (exact -0.) (inexact (/ (expt 10 400) (+ (expt 10 399) 1)))) => (0.3333333333333333 1/8 0 10.0)
(list (number->string -255/7 16) (number->string -536870912 2) (number->string 2.75 2)) => ("-ff/7" "-100000000000000000000000000000" "10.11")
(map string->number '("100" "1e2" "#xFf" "#e1.50" "#i#b-1/10" "#X#E10" "+6/4" "-.5" "1." "1D-2" "+INF.0" "-nan.0" "#i1/0")) => (100 100.0 255 3/2 -0.5 16 3/2 -0.5 1.0 0.01 +inf.0 +nan.0 +inf.0)
(list (string->number "1e2" 16) (string->number "#d10" 2) (string->number "2" 2) (string->number "1e99999999999")) => (482 10 #f +inf.0)
(apply append (map (lambda (text) (if (string->number text) (list text) '())) '("" "." "-" "+." "1+" "1e" "e1" "1e+" "1/" "/2" "1/0" "1/-2" "1/2/3" "1.5/2" "1/2e1" "1..2" "#x" "#" "#x#x1" "#e#i1" "#t" "inf.0" "+inf.00" "#e+inf.0" "#e1e999999" "3i" "1 "))) => ()
(+ 1 'a) => +: expected a number, but got a
(* "2" 1.5) => *: expected a number, but got "2"
(- 'a) => -: expected a number, but got a
(< 2 1 'a) => <: expected a number, but got a
(zero? '()) => zero?: expected a number, but got ()
(max 'a 1) => max: expected a number, but got a
(sin 'a) => sin: expected a number, but got a
(exp 'a) => exp: expected a number, but got a
(floor 'a) => floor: expected a number, but got a
(/ 1.5 0) => /: division by zero, of 1.5
(modulo 7 0) => modulo: division by zero, of 7
(quotient 7 0.) => quotient: division by zero, of 7
(expt 0 -1) => expt: division by zero, of 1
(remainder 1.5 2) => remainder: expected an integer, but got 1.5
(odd? 1/2) => odd?: expected an integer, but got 1/2
(exact +inf.0) => exact: expected a finite number, but got +inf.0
(numerator +nan.0) => numerator: expected a rational number, but got +nan.0
(exact-integer-sqrt -1) => exact-integer-sqrt: expected an exact integer that is not negative, but got -1
(number->string 1 37) => number->string: expected a radix from 2 to 36, but got 37
(atan 0 0) => atan: the angle is undefined for 0 0
(expt 3 (expt 10 10)) => an integer would be larger than 16 MB, the limit for an object
(sqrt -4) => sqrt: complex numbers are not supported, and the result would be one for -4
(log -1.) => log: complex numbers are not supported, and the result would be one for -1.0
(asin 2) => asin: complex numbers are not supported, and the result would be one for 2
(expt -8 1/3) => expt: complex numbers are not supported, and the result would be one for -8 1/3`
  .trim()
  .split('\n');

test('the procedures give the values of R7RS, and their errors name the operation and the value', async () => {
  const expressions = EXAMPLES.map((line) => line.split(' => ')[0]);
  const output = await outputOf(`
    (define (show items) (for-each (lambda (x) (display " ") (write x)) items))
    (define (try thunk)
      (guard (e (#t (display " ") (display (error-object-message e)) (show (error-object-irritants e))))
        (show (call-with-values thunk list)))
      (newline))
    ${expressions.map((expression) => `(try (lambda () ${expression}))`).join('\n')}`);
  const lines = output.trimEnd().split('\n');
  expect(lines.map((line, i) => `${expressions[i]} =>${line}`)).toEqual(EXAMPLES);
});

// Numbers move at other moments on the small machines. Each collection scans the rows, so those get fewer.
test.each([
  { name: 'hardware checks', share: 1, options: {} },
  { name: 'heap allocation', share: 0.1, options: { alloc: 'heap', heap: 16 * 1024 } },
  { name: 'software checks', share: 0.1, options: { checks: 'software', stackCache: 512, heap: 16 * 1024 } },
] as const)(
  'results agree with BigInt and with the doubles of JavaScript, under $name',
  async ({ name, share, options }) => {
    const seed = name.charCodeAt(1);
    const { text, expected } = trialProgram(
      { ...exactTrials(seed), ...flonumTrials(seed), ...functionTrials(seed) },
      share,
    );
    expect(await outputOf(text, options)).toBe(expected);
  },
);

test.each([
  ['#0=(1 #(1/2) . #0#)', '%add-ratios'],
  ['(1 . 1.5)', '%add-flonums'],
])('a program with the literal %s has code for that kind of number only', (datum, expected) => {
  const listing = compileScheme(
    { file: 'test.scm', text: `(display (+ (car '${datum}) 1))` },
    completeTarget(),
  ).listing();
  expect(['%add-ratios', '%add-flonums'].filter((name) => listing.includes(`\n${name}:`))).toEqual([expected]);
});
