/** Aubrey Jaffer's test of R4RS, from Debian's `scm`. It reads itself from the working directory, and writes there. */
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { build } from '../../../host/program/compile-source.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';
import { runUnderQemu, scratchFolder, toolOutput } from '../tools.ts';

/** `load` is not supported. `(test-sc4)` uses it once, on a file that holds `(define foo 'datum)`. */
const DRIVER = `
  (define foo #f)
  (define (load name) (set! foo (cadr (caddr (call-with-input-file name (lambda (port) (read port)))))))
  (test-cont) (test-sc4) (test-delay)`;

/** These want 0.0 and -0.0 to be `eqv?` and `equal?`. R7RS 6.1 says that they are not. */
const AGAINST_R7RS = Array<string>(4).fill('((6 2) (#f #t (#<procedure> 0.0 -0.0)))');

function prepare() {
  const path = toolOutput('dpkg', ['-L', 'scm']).match(/^.*\/r4rstest\.scm$/m)![0];
  const folder = scratchFolder();
  copyFileSync(path, join(folder, 'r4rstest.scm'));
  return { folder, text: readFileSync(path, 'utf8') + DRIVER };
}

/** Each report lists all the errors so far, so the last has them all. */
function errorsIn(output: string) {
  expect(output).toMatch(/;testing bignums;.*;testing continuations;.*;testing scheme 4 functions;.*;testing DELAY/s);
  return output.split('(SECTION (got expected (call)))').at(-1)!.trim().split('\n');
}

test('all of it under qemu-ppc, with software checks', async () => {
  const { folder, text } = prepare();
  const { elf } = await build({ file: 'r4rstest.scm', text }, { checks: 'software', foldCase: true });
  const { status, stdout, stderr } = runUnderQemu(elf, [], { cwd: folder });
  expect([status, stderr]).toEqual([0, '']);
  expect(errorsIn(stdout.toString())).toEqual(AGAINST_R7RS);
});

test('with hardware checks, but for the half a billion instructions that print flonums', async () => {
  const { folder, text } = prepare();
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  const shorter = text.replace('(test-inexact-printing)))', '))');
  expect(errorsIn(await outputOf(shorter, { foldCase: true, allowWrite: [folder] }))).toEqual(AGAINST_R7RS);
});
