/** SRFI 1, 8, 28 and 69, sorting and `assert`. tests/peers/scheme/srfi.test.ts compares their results with Guile's. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { environmentOf, ON_DEMAND_FOLDER } from '../../../../host/scheme/compiler/environment.ts';
import { printForms } from '../../../../host/scheme/compiler/expanded/print-expanded.ts';
import { Compilation } from '../../../../host/scheme/compiler/expander/compilation.ts';
import { reachableDefinitions } from '../../../../host/scheme/compiler/expander/libraries/reachability.ts';
import { completeTarget } from '../../../../host/scheme/compiler/target.ts';
import { expand, refusal, run } from '../expander/front-end.ts';
import { checkProgram } from '../library/check-programs.ts';
import { outputOf, runScheme } from '../run-scheme.ts';
import { expectKeysToSurvive } from './moving-keys.ts';

const environment = environmentOf(completeTarget());
const isIndex = ({ file }: { file: string }) => basename(file) === 'on-demand.scm';

const filesRead = (text: string) =>
  [...expand(text, environment).sources.texts.keys()]
    .filter((file) => file.startsWith(ON_DEMAND_FOLDER))
    .map((file) => basename(file));

describe('a program that does not use them', () => {
  it('expands as if they did not exist, even if it has their names for its own', () => {
    const text = `(define (main) (when (null? (command-line)) (receive (filter count)) (assert)))
                  (main)
                  (define count 0) (define (filter x) x) (define (receive x) x)
                  (define-syntax assert (syntax-rules () ((_) 1)))`;
    const [present, absent] = [environment.library, environment.library.filter((file) => !isIndex(file))].map(
      (library) => {
        const { program, sources } = expand(text, { ...environment, library });
        return [printForms([...program.library, ...program.forms]), sources.texts.size - library.length];
      },
    );
    expect(present).toEqual(absent);
  });

  it('reads only the files of those that it does use', () => {
    expect(filesRead('(import (scheme base) (srfi 1) (srfi 8) (srfi 69) (flophouse)) (sort (list) <)')).toEqual([
      'sort.scm',
    ]);
  });
});

it('defines every name that it exports or uses', () => {
  const { builtIns, files, libraries, unbound } = new Compilation({ file: 'a.scm', ...environment });
  for (const source of environment.library) builtIns.load(files.read(source));
  const variables = [...libraries.allStandardExports().values()].flatMap((meaning) =>
    meaning?.kind === 'variable' && builtIns.onDemand.has(meaning) ? meaning.variable : [],
  );
  expect(variables.filter((variable) => !builtIns.definitionOf(variable))).toEqual([]);
  expect(unbound.warnings(reachableDefinitions(builtIns, variables)).map(({ message }) => message)).toEqual([]);
});

it('passes its checks in a tiny memory', async () => {
  const { text, expected } = checkProgram(['on-demand']);
  expect(await outputOf(text, { stackCache: 512, heap: 32 << 10, checkTro: false })).toBe(expected);
});

// The peer tests do this under every strategy.
it('keeps the entries of a table through evictions and collections', async () => {
  expect((await expectKeysToSurvive({})).traps.eviction).toBeGreaterThan(100);
});

describe('importing', () => {
  it('gives the libraries and their features, and lets a definition build on the name that it replaces', async () => {
    const text = `(import (scheme base) (scheme write) (prefix (srfi 8) s:) (rename (srfi 28) (format f)) (srfi 1))
                  (s:receive () (values) 0)
                  (import (prefix (srfi 8) s:))
                  (define last (let ((last last)) (lambda (items) (- (last items)))))
                  (cond-expand ((and srfi-1 srfi-8 srfi-28 srfi-69 (library (srfi 69)) (not (library (rnrs (6)))))
                                (s:receive (x) (last (iota 3)) (display (f "~a" x)))))`;
    expect(await outputOf(text)).toBe('-2');
  });

  const options = {
    library: environment.library.filter((source) => isIndex(source) || source.file.endsWith('exports.scm')),
  };
  const OWN = "(define-library (srfi 1) (import (scheme base)) (export fold) (begin (define (fold) 'mine)))";

  it("prefers the program's own SRFI, in its text or beside it", () => {
    expect(run(`${OWN} (import (srfi 1)) (fold)`, options)).toBe('mine');
    const folder = mkdtempSync(join(tmpdir(), 'flophouse-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    mkdirSync(join(folder, 'srfi'));
    writeFileSync(join(folder, 'srfi/1.sld'), OWN);
    expect(run('(import (srfi 1)) (fold)', { ...options, file: join(folder, 'a.scm') })).toBe('mine');
  });

  const WAY_OUT = 'import (scheme base) and its like, or leave out `import` to see every built-in library';

  it.each([
    ['(rnrs base (6)) (rnrs io simple (6))', `R6RS libraries are not supported; ${WAY_OUT}`],
    ['(rnrs)', `R6RS libraries are not supported; ${WAY_OUT}`],
    ['(for (shapes) run expand)', `R6RS libraries are not supported; ${WAY_OUT}`],
    ['(shapes (1 2))', "a library's name cannot have a version, as it can in R6RS"],
    ['(chezscheme)', `(chezscheme) is a library of Chez Scheme's own; ${WAY_OUT}`],
    ['chicken.base', `chicken.base is a library of CHICKEN's own; ${WAY_OUT}`],
    ['(srfi :1 lists)', 'the library (srfi :1 lists) is written (srfi 1) in R7RS'],
    ['(srfi srfi-69)', 'the library (srfi srfi-69) is written (srfi 69) in R7RS'],
    ['srfi-1', 'the library srfi-1 is written (srfi 1) in R7RS'],
    ['(srfi 9)', '(srfi 9) is not built in; import (scheme base) in its place'],
    ['(scheme list)', '(scheme list) is not built in; import (srfi 1) in its place'],
    [
      '(srfi 13)',
      'unknown library (srfi 13); there is no srfi/13.sld, and the built-in SRFIs are (srfi 1), (srfi 8), (srfi 28), (srfi 69)',
    ],
    ['(prefix shapes s:)', 'malformed `prefix`; expected (prefix import-set prefix)'],
    ['(only (scheme base) fold)', '`fold` is not among the names of this import set; it is in (srfi 1)'],
  ])('%s names the true cause', (sets, message) => {
    expect(refusal(`(import ${sets})`, options).replace(/^a.scm:1:\d+: /, '')).toBe(message);
  });
});

describe('an error', () => {
  it.each([
    ['(fold + 0 x)', 'fold: expected a list, but got 5'],
    ['(assert (< x 0) "x is" x)', 'assertion failed: (< x 0) "x is" 5'],
  ])("in %s is placed in the user's code", async (call, message) => {
    const { status, stderr } = await runScheme(`(define (f x)\n  ${call})\n(f 5)`);
    expect([status, ...stderr.split('\n').slice(0, 2)]).toEqual([
      70,
      `test.scm:2:3: error: ${message}`,
      `    ${call})`,
    ]);
  });

  it('names the procedure that was called', async () => {
    const cases = [
      ["(take '(1) 2)", 'take: expected a list of at least 2 elements, but got'],
      ['(first 1)', 'first: expected a pair, but got'],
      ['(iota -1)', 'iota: expected a length, but got'],
      ["(span! odd? '(1 . 2))", 'span!: expected a list, but got'],
      ["(any = '(1) 2)", 'any: expected a list, but got'],
      ["(lset-union eq? '(1) 2)", 'lset-union: expected a list, but got'],
      ['(sort 1 <)', 'sort: expected a list or a vector, but got'],
      ["(sort '(1) '(2))", 'sort: expected a procedure, but got'],
      ['(format "~a")', 'format: too few arguments for'],
      ['(format "~d" 1)', 'format: expected ~a, ~s, ~% or ~~, but got'],
      ['(format "~")', 'format: nothing follows the last ~ of'],
      ['(make-hash-table 10)', 'make-hash-table: expected an equivalence procedure, but got'],
      ['(hash-table-ref (make-hash-table) 1)', 'hash-table-ref: the table has no key'],
      ['(hash-table-set! 1 2 3)', 'hash-table-set!: expected a hash table, but got'],
    ];
    const tries = cases.map(([call]) => `(guard (e (#t (display (error-object-message e)) (newline))) ${call})`);
    expect((await outputOf(tries.join('\n'))).trimEnd().split('\n')).toEqual(cases.map(([, message]) => message));
  });
});
