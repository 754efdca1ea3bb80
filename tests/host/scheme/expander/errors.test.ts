import { describe, expect, it } from 'vitest';
import { expand, refusal, run } from './front-end.ts';

const macro = (rules: string) => `(define-syntax m (syntax-rules () ${rules}))`;

describe('refusals', () => {
  it.each([
    ["(write\n  (lenght '()))", '2:4: unbound variable `lenght`; did you mean `length`?'],
    ['(let ((count 1)) cuont)', '1:18: unbound variable `cuont`; did you mean `count`?'],
    ['(set! nothing 1)', '1:1: unbound variable `nothing`'],
    ['(CAR 1)', '1:2: unbound variable `CAR`; did you mean `car`? If the program ignores case, use --fold-case'],
    [
      '(DEFINE (F) (LET LOOP () 1))',
      '1:2: unbound variable `DEFINE`; did you mean `define`? If the program ignores case, use --fold-case\n' +
        "a.scm:1:23: `()` is not an expression; the empty list is written `'()`",
    ],
    [
      '(lambda () (absent 1) (receive (a . b) 1 a))',
      '1:24: unbound variable `receive`\na.scm:1:32: a call cannot have a dot among its arguments; `apply` passes a list',
    ],
    ['(write “a”)', '1:8: unbound variable `“a”`; “ (U+201C) is a typographic quotation mark: write `"`'],
    ['(require racket/list)', '1:2: `require` is not supported: libraries are brought in with `import`'],
    ['(import (scheme base)) (write 1)', '1:25: unbound variable `write`; import it from (scheme write)'],
    ['(import (scheme eval)) (eval 1)', '1:25: `eval` is not supported: programs are compiled whole'],
    ['(make-rectangular 1 2)', '1:2: `make-rectangular` is not supported: there are no complex numbers'],
    ['(if)', '1:1: malformed `if`; expected (if test consequent [alternative])'],
    ['(let ((x)) x)', '1:7: malformed `let`; expected (let ((variable init) ...) body ...)'],
    ['(lambda (x x) x)', '1:12: `x` is bound twice in the same list'],
    ['(lambda () (define x 1))', '1:12: a body must end with an expression'],
    ['(let () (define x 1) (define x 2) x)', '1:30: `x` is defined twice in one body'],
    ['(if 1 (define x 1))', '1:7: `define` cannot stand where an expression is expected'],
    ['(define ((f a) b) a)', '1:9: curried definitions are not supported; return a `lambda` instead'],
    ['(list if)', '1:7: `if` is syntax, and cannot be used as a value'],
    ['(set! if 1)', '1:7: `if` is not a variable, so it cannot be assigned'],
    ['(list ())', "1:7: `()` is not an expression; the empty list is written `'()`"],
    ['(list ,a)', '1:7: `unquote` has no meaning here'],
    ['`,@a', '1:2: `,@` must be an item of a list or vector'],
    ['(cond (else 1) (2))', '1:8: the `else` clause must come last'],
    ['(define-record-type p (make y) p? (x px))', '1:29: `y` is not a field of this record type'],
    ['(guard)', '1:1: this use of `guard` matches none of its patterns'],
    ['(define-syntax m (lambda (x) x))', '1:18: only `syntax-rules` macros are supported'],
    [macro('((_ a a) 1)'), '1:41: `a` appears twice in this pattern'],
    [macro('((_ a ...) a)'), '1:46: `a` needs as many ellipses here as it has in the pattern'],
    [macro('((_ a) (a ...))'), '1:43: an ellipsis follows this, but nothing in it repeats'],
    [
      macro('((_ (a ...) b ...) ((a b) ...))') + '\n(m (1))',
      '2:1: `a` and `b` repeat together, but matched 1 and 0 forms',
    ],
    [macro('((_ a) (syntax-error "no good:" a))') + '(m (1 2))', '1:42: no good: `(1 2)`'],
    ['(import (scheme bsae))', '1:9: unknown library (scheme bsae); did you mean (scheme base)?'],
    ['(import (srfi 1))', '1:9: unknown library (srfi 1); there is no srfi/1.sld'],
    ['(import (only (scheme base) kar))', '1:29: `kar` is not among the names of this import set'],
    ['(let () (import (scheme base)) 1)', '1:9: `import` belongs at the top level'],
    [
      '(define-library (a) (import (a))) (import (a))',
      '1:29: libraries import each other in a circle: (a) imports (a)',
    ],
    [
      '(define-library (a) (import (scheme base)) (export x)) (import (a))',
      '1:52: (a) exports `x` but does not define it',
    ],
    ['(include "absent.scm")', '1:10: cannot read absent.scm: there is no such file'],
  ])('%s', (program, message) => expect(refusal(program)).toBe(`a.scm:${message}`));
});

describe('an unbound name that may never be reached', () => {
  it('is one warning, for a global with no definition', () => {
    const { warnings, program } = expand('(define (f) (lenght (lenght 1)))\n(if #f (load "x"))');
    expect(warnings.map(({ message }) => message)).toEqual([
      'a.scm:1:14: unbound variable `lenght`; did you mean `length`?',
      'a.scm:2:9: `load` is not supported: programs are compiled whole; use `include`',
    ]);
    expect(program.forms[1].value).toMatchObject({ then: { operator: { variable: warnings[1].variable } } });
  });

  it('may be a standard name that the library lacks', () => {
    const { warnings } = expand('(import (only (scheme base) lambda gcd)) (lambda () gcd)');
    expect(warnings).toMatchObject([{ name: 'gcd', reason: 'unbound variable `gcd`' }]);
  });
});

it('folds case on request', () => {
  expect(run("(DEFINE (F X) (CAR X)) (f '(Abc))", { foldCase: true })).toBe('abc');
});
