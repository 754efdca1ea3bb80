import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { printForms } from '../../../../host/scheme/compiler/expanded/print-expanded.ts';
import { expand, LIBRARY, refusal, run } from './front-end.ts';

const COUNTER = `
  (define-library (counter)
    (export (rename next! tick!) twice length)
    (import (except (scheme base) length))
    (begin (define n 0)
           (define (length x) 'mine)
           (define (next!) (set! n (+ n 1)) n)
           (define-syntax twice (syntax-rules () ((_) (begin (next!) (next!)))))))`;

/** Saves the files in a fresh directory, and gives the path of `main.scm` there. */
function save(files: Record<string, string>): string {
  const directory = mkdtempSync(join(tmpdir(), 'flophouse-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
  return join(directory, 'main.scm');
}

describe("the user's libraries", () => {
  it('export variables, and macros that use private names', () => {
    const program = '(import (counter) (scheme base)) (define n 9) (twice) (list (tick!) n (length 0))';
    expect(run(COUNTER + program)).toBe('(3 9 mine)');
  });

  it('are imported through nested import sets, and run once', () => {
    const imports = '(import (prefix (rename (only (counter) tick!) (tick! t)) c:) (only (counter) tick!))';
    expect(run(`${COUNTER} ${imports} (c:t) (tick!)`)).toBe('2');
  });

  it("are not changed by an importer's assignment", () => {
    expect(run(`${COUNTER} (import (scheme base) (counter)) (tick!) (set! tick! 0) (twice)`)).toBe('3');
  });

  it('are found beside the program, and include files beside themselves', () => {
    const file = save({
      'main.scm': '(import (scheme base) (a b)) (include "c.scm") (cond-expand ((library (a b)) (list x y z)))',
      'c.scm': '(define z 3)',
      'a/b.sld': `(define-library (a b) (include-library-declarations "d.scm")
                    (cond-expand (flophouse (include "x.scm"))) (include-ci "y.scm"))`,
      'a/d.scm': '(import (scheme base)) (export x y)',
      'a/x.scm': '(define x 1)',
      'a/y.scm': '(DEFINE Y 2)',
    });
    expect(run(undefined, { file })).toBe('(1 2 3)');
    expect(expand(undefined, { file }).sources.line({ file: join(file, '../a/x.scm'), line: 1 })).toBe('(define x 1)');
  });

  it('cannot include themselves', () => {
    const file = save({ 'main.scm': '(include "b.scm")', 'b.scm': '(include "main.scm")' });
    expect(refusal(undefined, { file })).toBe(`${join(file, '../b.scm')}:1:10: ${file} includes itself`);
  });
});

describe('the built-in library', () => {
  const having = (text: string) => ({ library: [...LIBRARY, { file: 'more.scm', text }] });
  const reached = (library: string, roots: string[]) =>
    printForms(expand('', { ...having(library), roots }).program.library).split('\n');

  it('expands only what is reached, and puts procedures first', () => {
    expect(reached('(define a (b)) (define broken (if)) (define (b) 1)', ['a'])).toEqual([
      '(define b (lambda () 1))',
      '(define a (b))',
    ]);
  });

  it('returns the roots', () => {
    const { roots, library } = expand('', { roots: ['car'] }).program;
    expect(roots.get('car')).toBe(library[0].variable);
  });

  it("sees the caller's constants and features", () => {
    const library = '(cond-expand (fast (define (exit) (cons %tag (features)))) (else (define (exit) 0)))';
    const options = { ...having(library), constants: new Map([['%tag', 5]]), features: ['fast'] };
    expect(run('(exit)', options)).toMatch(/^\(5 r7rs flophouse .* fast\)$/);
  });

  it('gives a list of constants to a keyword', () => {
    const options = { ...having('(define (exit) (NUMBERS list))'), constants: new Map([['NUMBERS', [3, 4]]]) };
    expect(run('(exit)', options)).toBe('(3 4)');
  });

  it('has declarations, which definitions can follow', () => {
    const { library } = expand('exit', having('(define (exit) (%declare inline) (define x 1) x)')).program;
    expect(library[0].value).toMatchObject({ clauses: [{ declared: { inline: true }, body: { kind: 'letrec' } }] });
    expect(refusal('exit', having('(define (exit) (%declare inlin) 1)'))).toMatch(
      /:1:26: `inlin` is not a declaration/,
    );
    expect(refusal('exit', having('(define (exit) 1 (%declare inline) 1)'))).toMatch(
      /:1:18: `%declare` has no meaning/,
    );
  });

  it.each(['(%car 1)', '(fold-right)', '(%if-reachable 1 2 3)'])('hides %s from the user', (program) => {
    expect(refusal(program)).toContain('unbound variable');
  });

  it.each([
    ['(define (car x) x)', 'more.scm:1:10: `car` is already defined in the built-in library'],
    ['(define (%car x) x)', 'more.scm:1:10: `%car` is already a primitive'],
    ['(car 1)', 'more.scm:1:1: the built-in library may contain only definitions'],
    ['(define exit %car)', 'more.scm:1:14: the primitive `%car` can only be called'],
  ])('refuses %s', (library, message) => expect(refusal('exit', having(library))).toBe(message));

  describe('%if-reachable', () => {
    const CHOICES = `(define x 0) (define y 0) (define z 0)
                     (define a (%if-reachable x y z))
                     (define b (%if-reachable y 1 2))
                     (define c (%if-reachable z 1 2))
                     (define d (%if-reachable x 1 x))`;

    it('follows chosen `then` arms, and nothing of the arms that lose', () => {
      expect(reached(CHOICES, ['c', 'b', 'a', 'x']).join('')).toBe(
        '(define x 0)(define y 0)(define a y)(define b 1)(define c 2)',
      );
    });

    it('follows chosen `else` arms', () => {
      expect(reached(CHOICES, ['c', 'b', 'a']).join('')).toBe('(define z 0)(define a z)(define b 2)(define c 1)');
    });

    it('stays consistent when an `else` arm reaches its own subject', () => {
      expect(reached(CHOICES, ['d']).join('')).toBe('(define x 0)(define d 1)');
    });
  });
});
