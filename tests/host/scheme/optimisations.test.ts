/** What the compiler leaves out, and the errors that it must not. cases/optimised.scm has the hazards that Guile shares. */
import { expect, test } from 'vitest';
import { build } from '../../../host/index.ts';
import { outputOf } from './run-scheme.ts';

test('a test that is left out of the usual path still guards the others', async () => {
  const text = `
    (define-record-type point (make-point x) point? (x point-x))
    (define-record-type label (make-label x) label? (x label-x))
    (define (try thunk) (write (guard (error (#t 'error)) (thunk))) (display " "))
    (define (next v i) (vector-ref v (+ i 1)))
    (define (fill! v n) (do ((i 0 (+ i 1))) ((= i n) n) (vector-set! v i i)))
    (define (both p) (+ (point-x p) (label-x p)))
    (for-each try
      (list (lambda () (next (vector 1 2) 0)) (lambda () (next (vector 1 2) 0.)) (lambda () (next (vector 1 2) 536870911))
            (lambda () (fill! 'none 0)) (lambda () (fill! 'none 1)) (lambda () (fill! (vector 1) 2))
            (lambda () (both (make-point 1)))))`;
  expect(await outputOf(text)).toBe('2 error error 0 error error error ');
});

test('a global is not taken to be fixed where a continuation can define it again', async () => {
  const text = `
    (define again #f)
    (define inside #f)
    (define x (call/cc (lambda (k) (set! again k) (list 1))))
    (define (look) (if (pair? x) (begin (call/cc (lambda (k) (set! inside k))) (pair? x)) 'atom))
    (if inside (inside #f))
    (let ((answer (look))) (write answer) (if (eq? answer #t) (again 5)))`;
  expect(await outputOf(text)).toBe('#t#f');
});

test('later turns of a loop test no type, and end with the loop’s own test', async () => {
  const text = `
    (define (fill! v i n) (when (< i n) (vector-set! v i 0) (fill! v (+ i 1) n)))
    (fill! (make-vector 9) 0 9)`;
  const listing = (await build({ file: 'test.scm', text }, { alloc: 'heap', checks: 'software' })).listing();
  const loop = /^(\.L\d+):\n((?:(?:#.*|\w{8} .*|\.L\d+:)\n)*?\w{8} +\w{8} +b\w+ +\1\n)/m.exec(
    listing.split('\nfill!:\n')[1],
  )![2];
  expect(loop).toMatch(/stwx/);
  expect(loop).not.toMatch(/andi\.|rlwnm\.| b +\.L/);
});
