import { describe, expect, it } from 'vitest';
import { writeDatum } from '../../../../host/scheme/compiler/data/write-datum.ts';
import { read } from '../../../../host/scheme/compiler/reader/reader.ts';
import { toDatum } from '../../../../host/scheme/compiler/reader/syntax.ts';

const reread = (text: string) => read('a.scm', text).map(toDatum).map(writeDatum).join(' ');

describe('the reader', () => {
  it.each([
    ['(a . (b . (c))) [a . b] #(1 #())', '(a b c) (a . b) #(1 #())'],
    ["'a `(,b ,@c)", '(quote a) (quasiquote ((unquote b) (unquote-splicing c)))'],
    ['a ; b\n\f#| c #| d |# |# #;(e) #; #; f g (h . #;i j #;k)', 'a (h . j)'],
    ['+ - ... 1+ -1+ +a ->x .a λ', '+ - ... 1+ -1+ +a ->x .a λ'],
    ['|a b| |H\\x65;llo| || |1| |.| |\\||', '|a b| Hello || |1| |.| |\\||'],
    ['#t #false #T', '#t #f #t'],
    [
      '#\\a #\\x #\\x41 #\\Space #\\( #\\) #\\😀 #\\nul (#\\;)',
      '#\\a #\\x #\\A #\\space #\\( #\\) #\\😀 #\\null (#\\;)',
    ],
    ['"a\\n\\x3bb;\\"\\\\|" "b \\  \n  c" "d\ne"', '"a\\nλ\\"\\\\|" "b c" "d\\ne"'],
    ['#u8(0 #xff)', '#u8(0 255)'],
    ['+5 -0 123456789012345678901234567890', '5 0 123456789012345678901234567890'],
    ['#xFF #b-101 #o17 #d9 #x#e10 #e#x1e2', '255 -5 15 9 16 482'],
    ['6/4 -4/2 0/5 #xa/c', '3/2 -2 0 5/6'],
    ['1. .5 -1.5e2 1E3 1d2 -0.0 1e400 1e21', '1.0 0.5 -150.0 1000.0 100.0 -0.0 +inf.0 1e21'],
    ['#e1.25 #e1e3 #e-.1 #i3 #i1/3', '5/4 1000 -1/10 3.0 0.3333333333333333'],
    [`#i1${'0'.repeat(400)}/4${'0'.repeat(400)}`, '0.25'],
    ['+inf.0 -INF.0 +nan.0', '+inf.0 -inf.0 +nan.0'],
    ['#5=(a #6=#(#5# #6#) . #5#)', '#0=(a #1=#(#0# #1#) . #0#)'],
    ['(#0=#1=(a #0#) #2=#1# #2#)', '(#0=(a #0#) #0# #0#)'],
    ['#!fold-case STRAßE ΧΑΟΣ ıI \uab70', 'strasse χαοσ ıi \u13a0'],
    ['A #!fold-case B |C| #\\D #!no-fold-case E', 'A b C #\\D E'],
    ['#!/usr/bin/env flophouse\na', 'a'],
    ['#!/usr/bin/guile -s\n!#\na', 'a'],
    ['#lang r5rs\na', 'a'],
  ])('reads %s', (text, written) => expect(reread(text)).toBe(written));

  it('knows where each datum starts', () => {
    expect(read('a.scm', '#|\n|# ("x\ny" z)')).toMatchObject([
      { at: { file: 'a.scm', line: 2, column: 4 }, items: [{}, { at: { line: 3, column: 4 } }] },
    ]);
  });

  it.each([
    ['(a)\n(b (c)\n', '2:1: this `(` is never closed'],
    ['(a))', '1:4: this `)` closes nothing'],
    ['[a\n)', '2:1: this `)` does not match the `[` at line 1, column 1'],
    ['a "b', '1:3: this string has no closing `"`'],
    ['#| #| |#', '1:1: this comment has no closing `|#`'],
    ["(a ')", "1:4: a datum must follow this `'`"],
    ['(. a)', '1:2: a dot belongs only before the last item of a list, as in `(a . b)`'],
    ['(a . b c)', '1:8: exactly one datum must follow a dot'],
    ['"a\\q"', '1:3: unknown escape `\\q`; a backslash is `\\\\`'],
    ['"\\xd800;"', '1:2: `\\xd800;` is not a Unicode character'],
    ['#\\spcae', '1:1: unknown character `#\\spcae`'],
    ['#u8(256)', '1:5: a bytevector holds only integers from 0 to 255'],
    ['#:key', '1:1: `#:key` is not R7RS syntax'],
    ['#0=a #0#', '1:6: `#0#` has no `#0=` before it in this datum'],
    ['#0=#0#', '1:1: this label stands for nothing but itself'],
    ['1/0', '1:1: the number `1/0` divides by zero'],
    ['#e1e999999999', '1:1: the number `#e1e999999999` has too large an exponent to be exact'],
    ['1+2i', '1:1: the number `1+2i` is complex, and complex numbers are not supported'],
    ['-i', '1:1: the number `-i` is complex, and complex numbers are not supported'],
    ['\x7fELF', '1:1: unexpected control character U+007F; is this a text file?'],
  ])('refuses %s', (text, message) => expect(() => reread(text)).toThrow(`a.scm:${message}`));

  it('reads 1,000 levels and no more', () => {
    const deepest = '('.repeat(1000) + ')'.repeat(1000);
    expect(reread(deepest)).toBe(deepest);
    expect(() => reread(`(${deepest})`)).toThrow('a.scm:1:1001: this is nested more than 1,000 levels deep');
  });
});
