/** Source from other Schemes, other editors and web pages: it works, or the message gives the true cause. */
import { describe, expect, it } from 'vitest';
import { expand, refusal, run } from './expander/front-end.ts';

const doubts = (text, options?) => expand(text, options).doubts.map(({ message }) => message);

describe('headers', () => {
  it.each([
    ';; A comment\n\n#| and another |#\n#lang sicp',
    '#lang planet neil/sicp ; as in 2010',
    '#!racket/base',
    '#!chezscheme',
    '#! /usr/bin/env chibi-scheme\n#!r7rs',
    '#!/usr/bin/guile \\\n-e main -s\n!#',
    '#!/bin/sh\n# -*- scheme -*-\nexec guile -s "$0" "$@"\n!#',
    '#!/bin/sh\n#|\nexec racket -u "$0"\n|#\n#lang racket',
    '#!/usr/bin/env scheme\n(define text "\n!#\n")',
    '#!/bin/sh\n":"; exec csi -s "$0" "$@"',
    ';; Inserted by DrRacket.\n#reader(lib "htdp-beginner-reader.ss" "lang")((modname a) (read-case-sensitive #t))',
  ])('%j is skipped', (header) => expect(run(`${header}\n(+ 1 2)`)).toBe('3'));

  it('keeps code on the line of `#lang`', () => expect(run('#lang r5rs (+ 1 2)')).toBe('3'));

  it('warns of the first value that Racket would print', () => {
    const program = `
      (define (display x) (if #f #f))
      (define (show n) (let loop ((n n)) (when (pair? n) (display n) (loop (cdr n)))))
      (define (twice x) (+ x x))
      (show '(1))
      (twice 7)
      5`;
    expect(doubts(`#lang racket${program}`)).toEqual([
      'a.scm:6:7: Racket would print the value of this expression, and Flophouse does not; use `display`',
    ]);
    expect([...doubts(program), ...doubts(`#lang r5rs${program}`)]).toEqual([]);
  });
});

describe('characters that are not what they seem', () => {
  it.each([
    ['(list\u200b 3)', 'U+200B is an invisible character: delete it'],
    ['(li\u00adst 3)', 'U+00AD is an invisible character: delete it'],
    ['(define x\u2060 3) x', 'a.scm:1:10: U+2060 is an invisible character: delete it'],
    ['#t\u200e', 'U+200E is an invisible character: delete it'],
    ['(list ’a)', "’ (U+2019) is a typographic quotation mark: write `'`"],
    ['(define s “two words”)', '“ (U+201C) is a typographic quotation mark: write `"`'],
    ['(list "two words”)', 'this string has no closing `"`'],
    ['(+ 1 −2)', '− (U+2212) is a typographic dash: write `-`'],
    ['(call–with–values list list)', '– (U+2013) is a typographic dash: write `-`'],
    ['(define-syntax m (syntax-rules () ((_ a …) 1))) (m)', '… (U+2026) is a typographic ellipsis: write `...`'],
    ['（list）', '（ (U+FF08) is a full-width character: write `(`'],
  ])('%s', (program, ending) => expect(refusal(program).slice(-ending.length)).toBe(ending));

  it('warns once of each in a program that compiles', () => {
    expect(doubts("'(1 −2 −3 a\u200b)")).toEqual([
      'a.scm:1:5: − (U+2212) is a typographic dash: write `-`',
      'a.scm:1:12: U+200B is an invisible character: delete it',
    ]);
  });

  it('leaves strings, comments and other scripts alone', () => {
    expect(doubts(`'("“a” – b…" #\\’ |a\u200b| λ می\u200cخواهم) ; it’s`)).toEqual([]);
  });

  it('reads UTF-8 beside a stray byte, and names that', () => {
    const bytes = Buffer.concat([Buffer.from('"λ"\r\n; caf'), Buffer.of(0xe9), Buffer.from('\r\n"λ😀"')]);
    expect(run(undefined, { bytes })).toBe('"λ😀"');
    expect(doubts(undefined, { bytes })).toEqual([
      'a.scm:2:6: byte E9 is not UTF-8, as other text in the file is; it is read as `é`, from Windows-1252',
    ]);
    expect(doubts(undefined, { bytes: Buffer.from('\xef\xbb\xbf"café"', 'latin1') })).toEqual([]);
  });
});

describe('hints', () => {
  const NAMES = '(sqrt 1) (last 1) (2+ 1) (string-copy 1) (table-set! 1) (display 1) (queue-empty? 1)';
  const hint = (name) => refusal(`(let (${NAMES}) ${name})`).split('; ')[1];

  it.each([
    ['dispaly', 'did you mean `display`?'],
    ['dispkay', 'did you mean `display`?'],
    ['sqtr', 'did you mean `sqrt`?'],
    ['table-set', 'did you mean `table-set!`?'],
    ['queue_empty?', 'did you mean `queue-empty?`?'],
    ['stringcopy', 'did you mean `string-copy`?'],
    ['displayln', 'use `display`'],
    ['foldr', 'use `fold-right`'],
  ])('%s gets one', (name, expected) => expect(hint(name)).toBe(expected));

  it.each(['sert', 'lost', '-2+', 'string-join', 'table-get'])('%s gets none', (name) => {
    expect(hint(name)).toBeUndefined();
  });
});

describe('macros', () => {
  it('take `...` for a pattern variable where it is a variable', () => {
    const arity = "(define-syntax arity (syntax-rules () ((_ head ...) 'two) ((_ . rest) 'other)))";
    expect(run(`(let ((... 0)) ${arity} (list (arity 1 2) (arity 1 2 3 4)))`)).toBe('(two other)');
  });

  it('know the ellipsis and the wildcard under the names that they are imported by', () => {
    const macro = '(define-syntax m (syntax-rules () ((m any any x etc) (list x etc))))';
    expect(run(`(import (rename (scheme base) (... etc) (_ any))) ${macro} (m 1 2 3 4)`)).toBe('(3 4)');
  });

  const KEYWORDS = '((def (syntax-rules () ((_ name value) (begin (define name value))))))';

  it.each(['let-syntax', 'letrec-syntax'])('let the definitions that end a `%s` out of it', (keyword) => {
    const definitions = `(${keyword} ${KEYWORDS} (def a 1) (define (f) (def c 3) c) (def b 2))`;
    expect(run(`${definitions} (list a b (f))`)).toBe('(1 2 3)');
    expect(run(`(let () ${definitions} (list a b (f)))`)).toBe('(1 2 3)');
    expect(refusal(`${definitions} (def d 4)`)).toContain('unbound variable `def`');
  });

  it('keep the definitions before an expression local, and say so', () => {
    expect(run(`(let ((a 0)) (let-syntax ${KEYWORDS} (def a 1) a) a)`)).toBe('0');
    expect(refusal(`(let-syntax ${KEYWORDS} (def a 1) a)\na`)).toBe(
      'a.scm:2:1: unbound variable `a`; its definition is local to the `let-syntax` at line 1, ' +
        'whose body ends with an expression',
    );
  });

  it('cannot nest such definitions without end', () => {
    expect(refusal('(define-syntax m (syntax-rules () ((_) (let-syntax () (m) (define x 1))))) (m)')).toContain(
      'the expansion of `m` never ends',
    );
  });
});

it('refuses more code than fits before it expands any', () => {
  expect(refusal(`(if)\n(list ${'1 '.repeat(2_500_000)})`)).toMatch(/^a.scm:2:1: .* more than 2.5 million/);
});
