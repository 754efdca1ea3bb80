/** What to say of a name that nothing defines. A wrong hint costs more than none, so a near name must be a likely slip. */
import { editDistance } from '../../../../hdl/errors/edit-distance.ts';
import { quoted } from '../../../source/source-error.ts';
import { suggest } from '../../../source/suggest.ts';
import { findLookalike } from '../reader/lookalikes.ts';

type Table = readonly (readonly [text: string, names: string])[];

const UNSUPPORTED: Table = [
  ['there are no complex numbers', 'angle imag-part magnitude make-polar make-rectangular real-part'],
  [
    'programs are compiled whole, with no `eval`',
    'environment interaction-environment null-environment scheme-report-environment',
  ],
  ['programs are compiled whole', 'eval'],
  ['programs are compiled whole; use `include`', 'load'],
  ['macros are written with `syntax-rules`', 'define-macro define-syntax-rule defmacro syntax-case'],
  ['libraries are brought in with `import`', 'require use use-modules'],
  ['libraries are written with `define-library`', 'define-module library module provide'],
  ['records are defined with `define-record-type`', 'define-record define-struct define-structure struct'],
];

/** What does the work of a name from another Scheme, or from Lisp. */
const COUNTERPARTS: Table = [
  ["`'()`", 'empty null'],
  ['`begin`', 'progn'],
  ['`call/cc`', 'let/cc'],
  ['`call/ec`', 'let/ec'],
  ['`define`', 'defun defvar'],
  ['`display`', 'displayln pp pretty-print princ print println write-line'],
  ['`display` and `format`', 'fprintf printf'],
  ['`every`', 'andmap for-all'],
  ['`any`', 'exists ormap'],
  ['`cdr`', 'rest'],
  ['`cons*`', 'list*'],
  ['`fold`, whose procedure takes the element first', 'fold-left foldl'],
  ['`fold-right`', 'foldr'],
  ['`make-hash-table`', 'make-eq-hashtable make-equal-hash-table make-eqv-hashtable make-hash make-hashtable'],
  ['`hash-table-ref/default`', 'hash-ref hash-table-get hash-table/get hashq-ref hashtable-ref'],
  ['`hash-table-set!`', 'hash-set! hash-table-put! hash-table/put! hashq-set! hashtable-set!'],
  ['`null?`', 'empty?'],
  ['`pair?`', 'atom? cons?'],
  ['`parameterize`', 'fluid-let'],
  ['`set!`', 'setf setq'],
  ['`square`', 'sqr'],
];

function entryFor(name: string, table: Table): string | undefined {
  return table.find(([, names]) => names.split(' ').includes(name))?.[0];
}

export function whyUnsupported(name: string): string | undefined {
  return entryFor(name, UNSUPPORTED);
}

export function adviceOn(name: string, visible: readonly string[]): string | undefined {
  const lookalike = findLookalike(name);
  if (lookalike) return lookalike.advice;
  const folded = name.toLowerCase();
  const namesake = visible.find((other) => other !== name && other.toLowerCase() === folded);
  if (namesake) return `did you mean ${quoted(namesake)}? If the program ignores case, use --fold-case`;
  const counterpart = entryFor(name, COUNTERPARTS);
  if (counterpart) return `use ${counterpart}`;
  const near = suggest(name, visible, (other) => isSlip(name, other) && !findLookalike(other));
  return near && `did you mean ${quoted(near)}?`;
}

/**
 * Only the words that differ count, so `string-join` is not near `string-copy`. In a short word, another letter makes
 * another word, as with `sort` and `sqrt`; and in a name without letters, every character matters.
 */
function isSlip(name: string, other: string): boolean {
  const [ours, theirs] = [name, other].map((whole) => whole.split('-'));
  const [typed, meant] = [
    ours.filter((word) => !theirs.includes(word)).join('-'),
    theirs.filter((word) => !ours.includes(word)).join('-'),
  ];
  if (!/\p{L}/u.test(typed) || editDistance(typed, meant) > Math.max(1, Math.floor(typed.length / 4))) return false;
  return typed.length > 4 || typed.length !== meant.length || [...typed].sort().join() === [...meant].sort().join();
}
