import { expect, onTestFinished, test, vi } from 'vitest';
import { build } from '../../../host/program/compile-source.ts';
import { checkProgram } from '../../host/scheme/library/check-programs.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';
import { runUnderQemu, scratchFile, toolOutput } from '../tools.ts';

async function outputUnderQemu(text: string) {
  const { elf } = await build({ file: 'test.scm', text }, { checks: 'software', heap: 32 << 20 });
  const { stdout, stderr } = runUnderQemu(elf);
  return stdout.toString() + stderr;
}

test('data 100,000 levels deep, or in cycles that long, can be compared, written, read and collected', async () => {
  const { text, expected } = checkProgram(['large'], '(define size 100000)');
  expect(await outputUnderQemu(text)).toBe(expected);
  expect(await outputOf(text, { heap: 16 << 20, checkTro: false })).toBe(expected);
});

test('a program sees the environment that Linux gives it', async () => {
  vi.stubEnv('FLOPHOUSE_TEST', 'a=λ');
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await outputUnderQemu('(write (get-environment-variable "FLOPHOUSE_TEST"))')).toBe('"a=λ"');
});

// The two may know different versions of Unicode, so this keeps to blocks that have long been settled.
const BLOCKS =
  '(0 . #x180) (#x1c4 . #x250) (#x370 . #x530) (#x660 . #x66a) (#x1e00 . #x2200) (#xfb00 . #xfb18) (#x10400 . #x10450)';

test("the classes and cases of characters are Chez Scheme's", async () => {
  const text = `
    (define (describe c)
      (write (list (map (lambda (f) (f c))
                        (list char-alphabetic? char-whitespace? char-upper-case? char-lower-case?))
                   (map (lambda (f) (char->integer (f c))) (list values char-upcase char-downcase))
                   (map (lambda (f) (map char->integer (string->list (f (string c)))))
                        (list string-upcase string-downcase string-foldcase))))
      (newline))
    (for-each (lambda (block) (do ((i (car block) (+ i 1))) ((= i (cdr block))) (describe (integer->char i))))
              '(${BLOCKS}))`;
  const theirs = toolOutput('chezscheme', ['--script', scratchFile('characters.scm', text)]);
  expect((await outputUnderQemu(text)).split('\n')).toEqual(theirs.split('\n'));
});
