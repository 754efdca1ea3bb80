import { describe, expect, it } from 'vitest';
import { core, expand, LIBRARY, run } from './front-end.ts';
import { DERIVED_FORMS, MACROS } from './programs.ts';

describe('derived forms', () => {
  it.each(DERIVED_FORMS)('%s', (_, program, value) => expect(run(program)).toBe(value));

  it('lets a record type share its name with its constructor', () => {
    expect(run('(let () (define-record-type p (p x) #f (x p-x) y) (p-x (p 4)))')).toBe('4');
  });

  it('compares one-word keys of `case` inline', () => {
    expect(core('(case 0 ((a -536870912) 1) ((536870912) 2) (else 3))')).toBe(
      "(let ((key 0)) (if (if (%eq? key 'a) #t (%eq? key -536870912)) 1 (if (eqv? key 536870912) 2 3)))",
    );
  });

  it('builds only the parts of a quasiquotation that lead to an unquotation', () => {
    expect(core('`((a b) ,1 #(c) d)')).toBe("(cons '(a b) (cons 1 '(#(c) d)))");
  });

  it('keeps sharing and cycles in quoted data', () => {
    expect(run("'(#0=(a . #0#) #1=(b) . #1#)")).toBe('(#0=(a . #0#) #1=(b) . #1#)');
  });

  it('names a procedure after its variable', () => {
    expect(expand('(define f (lambda () 1))').program.forms[0].value).toMatchObject({ kind: 'lambda', name: 'f' });
  });
});

describe('macros', () => {
  it.each(MACROS)('%s', (_, program, value) => expect(run(program)).toBe(value));

  it("gives the code of a library macro the place of the user's use", () => {
    const at = { file: 'a.scm', line: 2, column: 3 };
    expect(expand('\n  (delay 1)').program.forms[0].value).toMatchObject({ at, operator: { at }, operands: [{ at }] });
  });
});

describe('redefining a built-in', () => {
  it('reaches back for a keyword that R5RS lacks, unless the program imports it', () => {
    const program = '(define (f) (unless #f 2)) (define (unless a b) (list a b)) (f)';
    expect([run(program), run(`(import (scheme base)) ${program}`)]).toEqual(['(#f 2)', '2']);
  });

  it("leaves the library's own calls alone", () => {
    expect(run("(define (car x) 'mine) (set! cdr car) (list (car 0) (cdr 0) (cadr '(1 2)))")).toBe('(mine mine 2)');
  });

  it.each([
    "(define old car) (define (car x) (+ 1 (old x))) (car '(1))",
    "(define (f) (car '(1))) (define a (f)) (define car (lambda (x) 1)) (+ a (f))",
    "(define car (let ((old car)) (lambda (x) (* 2 (old x))))) (car '(1))",
    '(define (f) (+ 1 1)) (define a (f)) (set! + *) (* a (f))',
  ])("keeps the built-in's value until then: %s", (program) => expect(run(program)).toBe('2'));

  it('defines the name once when nothing can tell', () => {
    const { forms, library } = expand('(define (f) (append)) 1 (define (append) (append)) (f)').program;
    expect(forms.map(({ variable }) => variable?.name)).toEqual(['f', undefined, 'append', undefined]);
    expect(library).toEqual([]);
  });
});

it('a primitive among the literals of a library macro matches only itself', () => {
  const text = `
    (define-syntax which (syntax-rules (%car) ((_ %car) 'car) ((_ x) 'other)))
    (define (newline) (list (which %car) (which %cdr)))`;
  expect(run('(newline)', { library: [...LIBRARY, { file: 'more.scm', text }] })).toBe('(car other)');
});
