/** Why a library cannot be imported, when its name is one that another Scheme would take. */
import { writeDatum } from '../../data/write-datum.ts';
import { toDatum, type Syntax } from '../../reader/syntax.ts';

const WAY_OUT = 'import (scheme base) and its like, or leave out `import` to see every built-in library';

/** The first parts of the names of other Schemes' own libraries. */
const OTHER_SCHEMES = new Map([
  ['chezscheme', 'Chez Scheme'],
  ['chibi', 'Chibi Scheme'],
  ['chicken', 'CHICKEN'],
  ['gambit', 'Gambit'],
  ['gauche', 'Gauche'],
  ['guile', 'Guile'],
  ['ice-9', 'Guile'],
  ['kawa', 'Kawa'],
  ['mit', 'MIT Scheme'],
  ['racket', 'Racket'],
]);

/** The SRFIs that R7RS took in, and other libraries that have a near relative here. */
const RELATIVES = new Map([
  ...[0, 6, 9, 11, 23, 34, 39, 87].map((number) => [`(srfi ${number})`, '(scheme base)'] as const),
  ['(srfi 16)', '(scheme case-lambda)'],
  ['(srfi 98)', '(scheme process-context)'],
  ['(scheme list)', '(srfi 1)'],
  ...['(srfi 125)', '(scheme hash-table)'].map((name) => [name, '(srfi 69)'] as const),
  ...['(srfi 95)', '(srfi 132)', '(scheme sort)'].map((name) => [name, '(flophouse)'] as const),
]);

/** `(srfi :1 lists)`, `(srfi srfi-1)` and `srfi-1`. */
const SRFI_SPELLINGS = /^\(srfi (?::|srfi-)(\d+)[^()]*\)$|^srfi-(\d+)$/;

/** A last part such as `(6)`, `()` or `((>= 1))`. */
const VERSION = /^\([^()]+ \(+(\d|\)|(and|or|not|<=|>=) )/;

export function whyForeign(name: Syntax): string | undefined {
  const written = writeDatum(toDatum(name));
  const first = /[^() .]+/.exec(written)?.[0] ?? '';
  const number = SRFI_SPELLINGS.exec(written)?.slice(1).join('');
  const relative = RELATIVES.get(written);
  const owner = OTHER_SCHEMES.get(first);

  if (first === 'rnrs' || written.startsWith('(for (')) return `R6RS libraries are not supported; ${WAY_OUT}`;
  if (owner) return `${written} is a library of ${owner}'s own; ${WAY_OUT}`;
  if (number) return `the library ${written} is written (srfi ${number}) in R7RS`;
  if (relative) return `${written} is not built in; import ${relative} in its place`;
  return VERSION.test(written) ? "a library's name cannot have a version, as it can in R6RS" : undefined;
}
