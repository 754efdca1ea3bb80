/** Nonsense that the expander accepts, for the passes after it. Many cases share a program, as a compilation is dear. */
import fc from 'fast-check';
import { expect } from 'vitest';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { build } from '../../../host/program/compile-source.ts';
import type { CompilerOptions } from '../../../host/options/table.ts';
import { environmentOf } from '../../../host/scheme/compiler/environment.ts';
import { Compilation } from '../../../host/scheme/compiler/expander/compilation.ts';
import { completeTarget } from '../../../host/scheme/compiler/target.ts';
import { expand } from './expander/front-end.ts';
import { mutations } from './expander/mutations.ts';
import { DERIVED_FORMS, MACROS } from './expander/programs.ts';
import { outputOf } from './run-scheme.ts';

const OPERANDS =
  String.raw`0 1 2 -1 255 -536870912 1/2 1.5 +nan.0 #t #f #\a #\λ "" "abc" 'a '() '(1) '(1 2 3) '(1 . 2) '((a . 1))
  '#() '#(1 2) #u8(1 2) car list (list 1 2) (vector 1) (string #\a) (cons 1 2) (lambda () 1) (lambda (x) x) (if #f #f)
  (values) (values 1 2) (open-input-string "a") (open-output-string) (delay 1)`.match(
    /(?:'?#?(?:u8)?\((?:[^()]|\([^()]*\))*\)|\S+)/g,
  )!;

/** These end the program, or might print among its answers. */
const DISRUPTIVE = /exit|^(display|newline|write.*|run-threads|current-.*-port)$/;

function builtInProcedures() {
  const environment = environmentOf(completeTarget());
  const { builtIns, files, libraries } = new Compilation({ file: 'test.scm', ...environment });
  for (const source of environment.library) builtIns.load(files.read(source));
  return [...libraries.allStandardExports()].flatMap(([name, meaning]) => (meaning?.kind === 'variable' ? name : []));
}

function isAccepted(text: string) {
  try {
    return Boolean(expand(text));
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** They are not run, since some never end. */
export async function compileMutants(seed: number, numRuns: number, options: CompilerOptions) {
  const programs = [...DERIVED_FORMS, ...MACROS].map(([, program]) => program);
  const replacements = [...OPERANDS, 'x', 'a', 'f', '(f)', '(f f)', '(set! x 1)', 'apply', 'call/cc', 'values', '+'];
  const thunks = fc
    .sample(mutations(programs, replacements), { seed, numRuns })
    .map((program) => `(lambda () ${program})`)
    .filter(isAccepted);
  expect(thunks.length).toBeGreaterThan(numRuns / 4);
  await build({ file: 'a.scm', text: `(write (list\n${thunks.join('\n')}))` }, options);
}

/** Calls built-ins on any operands, which the compiler sometimes knows. Each call must return or raise an error. */
export async function callBuiltIns(seed: number, numRuns: number, options: CompilerOptions) {
  const operand = fc.constantFrom(...OPERANDS).chain((text) => fc.constantFrom(text, `(hide ${text})`));
  const call = fc.tuple(
    fc.constantFrom(...builtInProcedures().filter((name) => !DISRUPTIVE.test(name))),
    fc.constantFrom(0, 1, 1, 1, 2, 2, 2, 3, 4).chain((length) => fc.tuple(...Array.from({ length }, () => operand))),
  );
  const tries = fc
    .sample(call, { seed, numRuns, unbiased: true })
    .map(([name, operands]) => `(try (lambda () (${name} ${operands.join(' ')})))`);
  const output = await outputOf(
    `(define hide #f) (set! hide (lambda (x) x))
     (define (try thunk)
       (display (guard (e (#t (write e (open-output-string)) "e")) (write (thunk) (open-output-string)) "v")))
     ${tries.join('\n')}`,
    { ...options, maxCycles: 1e8 },
  );
  expect([output.length, [...new Set(output)].sort()]).toEqual([tries.length, ['e', 'v']]);
}
