/** Programs in the styles that people bring, from files as their editors save them. */
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { run, type RunOptions } from '../../../host/index.ts';
import { scratch } from '../scratch.ts';

const SOURCES = fileURLToPath(new URL('sources/', import.meta.url));

async function runFile(file: string, input = '', options: RunOptions = {}) {
  const [streams, warnings] = [new CapturedStreams(input), [] as string[]];
  const onWarning = (message: string) => warnings.push(message);
  const { status } = await run({ file }, { engine: 'isa', streams, onWarning, ...options });
  return { status, stdout: streams.stdout.toString(), stderr: streams.stderr.toString(), warnings };
}

test('coursework in `#lang sicp`', async () => {
  expect(await runFile(`${SOURCES}streams.scm`)).toEqual({
    status: 0,
    stdout: '(2 3 5 7 11 13 17 19)\n(1 3/2 11/6 25/12)\n(2 4 6)\n(#t #f 0 () #t)\n',
    stderr: '',
    warnings: [],
  });
});

test('an interpreter with its own `eval` and `apply` reads standard input, and chooses the exit status', async () => {
  const input = `(define f (lambda (n) (if (= n 0) 1 (* n (f (- n 1))))))\r\n(f 20)\r
    (call/cc (lambda (k) (* 2 (k 'out)))) g (exit 7) 1`;
  expect(await runFile(`${SOURCES}interpreter.scm`, input)).toEqual({
    status: 7,
    stdout: 'f\n2432902008176640000\nout\n("Unbound variable:" g)\n',
    stderr: '',
    warnings: [],
  });
});

test('a library in files of its own, where an error names the included file', async () => {
  const { status, stdout, stderr } = await runFile(`${SOURCES}shop/main.scm`);
  expect([status, stdout]).toEqual([70, '("thé" 1 12)\n']);
  expect(stderr.split('\n').slice(0, 2)).toEqual([
    `${SOURCES}shop/data/stock.scm:7:5: error: not enough: "thé"`,
    '    (error "not enough:" (name item)))',
  ]);
});

test('upper case in UTF-16 with CRLF, including Latin-1, is refused until --fold-case', async () => {
  const main = ['\ufeff#!/bin/scheme', '(INCLUDE "old.scm")', '(LET LOOP () (DISPLAY [Café]))', '(IF #F (ABSENT))'];
  const path = scratch({
    'main.scm': Buffer.from(main.join('\r\n'), 'utf16le'),
    'old.scm': Buffer.from('(DEFINE (CAFÉ) "Crème")\r\n\x1a', 'latin1'),
  });
  await expect(runFile(path('main.scm'))).rejects.toThrow(/main\.scm:3:2: unbound variable `LET`.* use --fold-case/);
  expect(await runFile(path('main.scm'), '', { foldCase: true })).toEqual({
    status: 0,
    stdout: 'Crème',
    stderr: '',
    warnings: [`${path('main.scm')}:4:9: unbound variable \`absent\``],
  });
});

test('`random` is even over small ranges, and fills large ones', async () => {
  const path = scratch({
    'dice.scm': `
      (define (draws n limit) (if (= n 0) '() (cons (random limit) (draws (- n 1) limit))))
      (for-each (lambda (x) (display x) (display " ")) (append (draws 600 3) (draws 20 (expt 10 20))))`,
  });
  const numbers = (await runFile(path('dice.scm'))).stdout.trim().split(' ').map(Number);
  // Four standard deviations are 46.
  for (const face of [0, 1, 2]) expect(Math.abs(numbers.filter((n) => n === face).length - 200)).toBeLessThan(46);
  expect(Math.floor(Math.max(...numbers) / 5e19)).toBe(1);
});

test('generated code: a `cond` of every kind of clause, too long to nest, keeps its order and its tail calls', async () => {
  const clause = (i: number) =>
    [`((>= x ${i}) ${i})`, `((and (>= x ${i}) (list ${i})) => car)`, `((and (>= x ${i}) ${i}))`][i % 3];
  const path = scratch({
    'table.scm': `
      (define (f x)
        (cond ((< x -1) (f (+ x 1))) ${Array.from({ length: 300 }, (_, i) => clause(299 - i)).join(' ')} (else 'none)))
      (write (map f '(0 1 2 150 298 299 999 -5000)))`,
  });
  const { stdout } = await runFile(path('table.scm'), '', { heap: 2 ** 14 });
  expect(stdout).toBe('(0 1 2 150 298 299 299 none)');
});

test('a program may use the names of the library for its own procedures, and ask for what is missing', async () => {
  const path = scratch({
    'own.scm': `
      (define (%record-of? x) (%record-of? x))
      (if (null? (command-line)) (%record-of? 1))
      (write (cond-expand ((library (scheme complex)) 'complex) ((library (scheme inexact)) 'real)))`,
  });
  expect((await runFile(path('own.scm'))).stdout).toBe('real');
});

// The peer tests run it under every strategy.
test('a loop through `guard`, or any other tail context, takes constant space', async () => {
  const { stdout } = await runFile(`${SOURCES}tail-contexts.scm`, '', { heap: 2 ** 14, stackCache: 1024 });
  expect(stdout).toBe('........');
});
