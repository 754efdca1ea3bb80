import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configure, targetOf } from '../../../../host/options/config.ts';
import { environmentOf } from '../../../../host/scheme/compiler/environment.ts';
import { read, skim } from '../../../../host/scheme/compiler/reader/reader.ts';

const inFull = (text: string) =>
  skim('a.scm', text, []).flatMap((form) => (form.kind === 'unread' ? form.read() : form));
const asText = (forms) => JSON.stringify(forms, (_, value) => (typeof value === 'bigint' ? `${value}n` : value));

test('skimming the library and then reading the rest gives what reading gives', () => {
  for (const { file } of environmentOf(targetOf(configure({}))).library) {
    const text = readFileSync(file, 'utf8');
    expect(asText(inFull(text)) === asText(read('a.scm', text)), file).toBe(true);
  }
});

test.each([
  [String.raw`(define (f) #\( #\) #\" #\; ")\")" ; )` + '\n 1)', 'unread'],
  ['(define (f) #| ) |# 1)', 'list'],
  ['(define (f) |)| 1)', 'list'],
  ['(define (f) #;\n(a) [b])', 'list'],
  ['(define (f#g) 1)', 'list'],
])('brackets that are no brackets do not end %s', (definition, kind) => {
  const text = `1 ${definition} (define (g) 2)`;
  expect(skim('a.scm', text, []).map((form) => form.kind)).toEqual(['literal', kind, 'unread']);
  expect(inFull(text)).toEqual(read('a.scm', text));
});

test('a definition that is never closed is refused at once', () => {
  expect(() => skim('a.scm', '\n(define (f) (g)\n(define (g) 1)', [])).toThrow('a.scm:2:1: this `(` is never closed');
});
