/** The built-in library, but for numbers. It is one file because each file must warm the compiler up again. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { CapturedStreams } from '../../../../emulator/process/streams.ts';
import { decode } from '../../../../hdl/processor/architecture/decoding.ts';
import { SPECIAL_REGISTERS } from '../../../../hdl/processor/architecture/special-registers.ts';
import { build } from '../../../../host/program/compile-source.ts';
import { run, type RunOptions } from '../../../../host/index.ts';
import { compileScheme } from '../../../../host/scheme/compiler/compile.ts';
import { environmentOf, UNICODE_FOLDER } from '../../../../host/scheme/compiler/environment.ts';
import { Compilation } from '../../../../host/scheme/compiler/expander/compilation.ts';
import { reachableDefinitions } from '../../../../host/scheme/compiler/expander/libraries/reachability.ts';
import { completeTarget } from '../../../../host/scheme/compiler/target.ts';
import { runScheme } from '../run-scheme.ts';
import { checkProgram } from './check-programs.ts';

async function expectToPass({ text, expected }: ReturnType<typeof checkProgram>, options: RunOptions) {
  const { stdout, stderr, statistics } = await runScheme(text, options);
  expect(stdout + stderr).toBe(expected);
  expect(statistics.collections).toBeGreaterThan(0);
}

it.each<RunOptions>([{}, { checks: 'software' }, { alloc: 'heap' }])(
  'passes the checks of text, ports and lists in a tiny memory, with %o',
  async (options) => {
    await expectToPass(checkProgram(['text', 'ports', 'lists']), { stackCache: 512, heap: 16 << 10, ...options });
  },
);

// The peer tests take it to 100,000 levels.
it('takes deep, shared and cyclic data through equal?, write, read and the collector', async () => {
  const options = { stackCache: 512, heap: 400 << 10, checkTro: false };
  await expectToPass(checkProgram(['large'], '(define size 1000)'), options);
});

const UNSUPPORTED = `angle environment eval imag-part interaction-environment load magnitude make-polar make-rectangular
  null-environment real-part scheme-report-environment`;

it('defines every name that it exports or uses, but for complex numbers, eval and load', () => {
  const environment = environmentOf(completeTarget());
  const { builtIns, files, unbound } = new Compilation({ file: 'test.scm', ...environment });
  for (const source of environment.library) builtIns.load(files.read(source));

  const text = readFileSync(environment.library.find(({ file }) => file.endsWith('exports.scm'))!.file, 'utf8');
  const names = new Set([...text.matchAll(/\(export ([^)]*)\)/g)].flatMap(([, list]) => list.split(/\s+/)));
  expect([...names].filter((name) => !builtIns.scope.own(name)).sort()).toEqual(UNSUPPORTED.split(/\s+/));

  const everything = reachableDefinitions(builtIns, [...builtIns.definitions.keys()]);
  expect(unbound.warnings(everything).map(({ message }) => message)).toEqual([]);
});

it('makes small strings and bytevectors in the frame, and prints without the heap', async () => {
  const { stdout, statistics } = await runScheme(`
    (define (show s n)
      (write (list (make-string n #\\a) (string #\\b #\\c) (string-append s s) (string-append s "-" s) (substring s 1 n)
                   (string-copy s) (make-bytevector n 7) (bytevector n) n (equal? (list s) (list (string #\\x #\\y))))))
    (set-cdr! (list 1) 2)
    (measured (show "xy" 2) #t)`);
  expect([stdout, statistics.heapWords]).toEqual(['("aa" "bc" "xyxy" "xy-xy" "y" "xy" #u8(7 7) #u8(2) 2 #t)', 0]);
});

it('leaves out the code and the tables that a program cannot use', () => {
  const { files, listing } = compileScheme({ file: 'a.scm', text: '(display (char-upcase #\\a))' }, completeTarget());
  expect(files.filter((file) => file.startsWith(UNICODE_FOLDER)).map((file) => basename(file))).toEqual([
    'simple-upper.scm',
  ]);
  const optional = /^(%print|%cyclic\?|%address-entry|%grow-buffer!|%close-file|%intern):/gm;
  expect(listing().match(optional)).toEqual(['%print:']);
});

const folder = mkdtempSync(join(tmpdir(), 'flophouse-'));
afterAll(() => rmSync(folder, { recursive: true }));

it('uses files, its input and its arguments, and leaves through its after thunks', async () => {
  const program = `
    (define (path name) (string-append (cadr (command-line)) "/" name))
    (define (show . items) (write items) (newline))
    (show (car (command-line)) (cddr (command-line)) (get-environment-variable "HOME") (car (features)))
    (let* ((datum (read)) (line (read-line))) (show datum (string-length line) (read-char)))

    (with-output-to-file (path "λ") (lambda () (do ((i 0 (+ i 1))) ((= i 300)) (write-char #\\€))))
    (show (call-with-input-file (path "λ") (lambda (in) (string=? (read-line in) (make-string 300 #\\€))))
          (read-u8 (open-binary-input-file (path "λ"))))
    (delete-file (path "λ"))
    (show (file-exists? (path "λ")) (file-exists? (path "")))
    (for-each (lambda (attempt) (guard (e ((file-error? e) (show (error-object-message e)))) (attempt)))
              (list (lambda () (open-input-file (path "λ"))) (lambda () (with-input-from-file (path "") read-char))))

    (write '|Left open| (open-output-file (path "open")))
    (dynamic-wind (lambda () #f) (lambda () (exit 7)) (lambda () (display "after" (current-error-port))))`;
  const { status, stdout, stderr } = await runScheme(program, {
    args: [folder, 'é b'],
    allowWrite: [folder],
    foldCase: true,
    input: `(Folded |Kept|)${'€'.repeat(400)}\n`,
    stackCache: 512,
    heap: 16 << 10,
  });
  expect(stdout.split('\n')).toEqual([
    '("test.scm" ("é b") #f r7rs)',
    '((folded |Kept|) 400 #<eof>)',
    '(#t 226)',
    '(#f #t)',
    '("open-input-file: no such file or folder:")',
    '("read: a folder, not a file:")',
    '',
  ]);
  expect([status, stderr, readFileSync(join(folder, 'open'), 'utf8')]).toEqual([7, 'after', '|Left open|']);
});

it('has printed all that it was asked to when it is stopped', async () => {
  const { status, stdout } = await runScheme(`(display '#0=(a . #0#)) (do () (#f))`, { maxCycles: 50_000 });
  expect([status, stdout]).toEqual([3, '#0=(a . #0#)']);
});

it('cuts long, deep and cyclic data short in the report of an error', async () => {
  const { stderr } = await runScheme(`(error '#0=(a . #0#) '#1=#(#1#) (make-string 1000 #\\x))`);
  expect(stderr.split('\n')[0]).toMatch(/error: \((a ){40}\.\.\.\) (#\(){41}\.\.\.\){41} "x{200}\.\.\."$/);
});

it('counts jiffies past the fixnums and past one word', async () => {
  const text = '(write (list (current-jiffy) (current-second))) (emergency-exit #f)';
  const { elf } = await build({ file: 'clock.scm', text });
  for (const [upper, lower] of [
    [0, 0x4000],
    [0x123, 0xfedc],
  ]) {
    // No test can wait that long, so each `mftb` becomes a `lis` of a constant.
    const words = Buffer.from(elf);
    for (let at = 0; at + 4 <= words.length; at += 4) {
      const word = words.readUInt32BE(at);
      if (decode(word)?.spelling !== 'mftb') continue;
      const isUpper = ((word >> 16) & 31) === (SPECIAL_REGISTERS.tbu.number & 31);
      words.writeUInt32BE((15 << 26) | (word & (31 << 21)) | (isUpper ? upper : lower), at);
    }
    const [file, streams] = [join(folder, 'clock'), new CapturedStreams()];
    writeFileSync(file, words);
    const { status } = await run({ file }, { engine: 'isa', streams });
    const jiffy = (BigInt(upper) << 48n) + (BigInt(lower) << 16n);
    expect([status, streams.stdout.toString()]).toEqual([1, `(${jiffy} ${Number(jiffy) / 1e8})`]);
  }
});
