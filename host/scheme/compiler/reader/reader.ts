/** Text to syntax. The reader keeps its own stack, so only the stated limit bounds nesting. */
import type { Location } from '../../../source/location.ts';
import { quoted, SourceError } from '../../../source/source-error.ts';
import { foldCase, parseCharacter } from '../data/characters.ts';
import { parseNumber } from '../data/numbers.ts';
import { Labels } from './labels.ts';
import { codePointName, findLookalike } from './lookalikes.ts';
import { Scanner } from './scanner.ts';
import {
  list,
  literal,
  MAX_NESTING,
  NestingError,
  vector,
  type Identifier,
  type Label,
  type Syntax,
} from './syntax.ts';

/** Reads all the data of a text whose lines end in line feeds. Adds to `doubts` the first use of each lookalike. */
export function read(file: string, text: string, folds = false, doubts: SourceError[] = []): Syntax[] {
  return new Reader(new Scanner(file, text), folds, doubts).readAll();
}

/** The definition of a procedure, of which only the name has been read. */
export interface Unread {
  readonly kind: 'unread';
  readonly name: Identifier;
  read(): Syntax[];
}

/** As `read`, for the built-in library, most of whose procedures a program never reaches. */
export function skim(file: string, text: string, doubts: SourceError[]): (Syntax | Unread)[] {
  const scanner = new Scanner(file, text);
  const reader = new Reader(scanner, false, doubts);
  const forms: (Syntax | Unread)[] = [];
  for (;;) {
    scanner.skipBlanksAndComments();
    const at = scanner.location();
    const skipped = scanner.skipList(PROCEDURE_HEAD);
    const form: Syntax | Unread | undefined = skipped
      ? {
          kind: 'unread',
          name: {
            kind: 'identifier',
            name: skipped.head[2],
            at: { ...at, column: at.column + skipped.head[1].length },
          },
          read: () => new Reader(new Scanner(file, skipped.text, at.line, at.column), false, doubts).readAll(),
        }
      : reader.readOne();
    if (!form) return forms;
    forms.push(form);
  }
}

/** The library's syntax.scm has the two macros. */
const PROCEDURE_HEAD = /(\(define(?:-inline|-failure)? \()([%a-z][\w%!?*<>=/+-]*)(?=[\s)])/y;

/** Something begun and not finished: a bracket, or a prefix that waits for its datum. */
interface Open {
  readonly kind: 'bracket' | 'abbreviation' | 'comment' | 'label';
  readonly spelling: string;
  readonly at: Location;
  readonly items: Syntax[];
  /** How many items came before the dot. */
  dot?: number;
  label?: { readonly label: Label; readonly numbers: string[] };
}

const ABBREVIATIONS: Readonly<Record<string, string>> = {
  "'": 'quote',
  '`': 'quasiquote',
  ',': 'unquote',
  ',@': 'unquote-splicing',
};
const ABBREVIATION = /['`]|,@?/y;
const SHARP_BRACKET = /#(?:u8)?\(/iy;
const DATUM_COMMENT = /#;/y;
const LABEL = /#(\d+)([=#])/y;
const CHARACTER = /#\\(.)/suy;

class Reader {
  readonly #scanner: Scanner;
  readonly #labels = new Labels();
  readonly #open: Open[] = [];
  readonly #doubts: SourceError[];
  #folds: boolean;

  constructor(scanner: Scanner, folds: boolean, doubts: SourceError[]) {
    this.#scanner = scanner;
    this.#folds = folds;
    this.#doubts = doubts;
  }

  readAll(): Syntax[] {
    const data: Syntax[] = [];
    for (let datum; (datum = this.readOne());) data.push(datum);
    return data;
  }

  /** The next datum, or nothing at the end of the text. */
  readOne(): Syntax | undefined {
    for (;;) {
      this.#scanner.skipBlanksAndComments();
      const next = this.#scanner.peek();
      if (next === '') break;
      const datum = this.#token(next, this.#scanner.location());
      const whole = datum && this.#deliver(datum);
      if (whole) return whole;
    }
    const open = this.#open.at(-1);
    if (!open) return undefined;
    if (open.kind !== 'bracket') throw missingDatum(open);
    throw new SourceError(open.at, `this ${quoted(open.spelling)} is never closed`);
  }

  /** Consumes one token, and gives the datum that it completes, if any. */
  #token(next: string, at: Location): Syntax | void {
    const scanner = this.#scanner;
    switch (next) {
      case '(':
      case '[':
        scanner.advance();
        return this.#begin('bracket', next, at);
      case ')':
      case ']':
        scanner.advance();
        return this.#close(next, at);
      case "'":
      case '`':
      case ',':
        return this.#begin('abbreviation', scanner.match(ABBREVIATION)![0], at);
      case '"':
        return literal({ kind: 'string', text: scanner.delimited('string') }, at);
      case '|':
        return { kind: 'identifier', name: scanner.delimited('symbol'), at };
      case '#':
        return this.#sharp(at);
    }
    const word = this.#word(at);
    if (word === '')
      throw new SourceError(at, `unexpected control character ${codePointName(next)}; is this a text file?`);
    if (word === '.') return this.#dot(at);
    const numeric = next <= '9' && (next >= '0' || (word.length > 1 && '+-.'.includes(next)));
    if (numeric) {
      const value = number(word, at);
      if (value) return value;
    }
    return { kind: 'identifier', name: this.#folds ? foldCase(word) : word, at };
  }

  #word(at: Location): string {
    const word = this.#scanner.word();
    const lookalike = findLookalike(word);
    if (lookalike && !this.#doubts.some(({ reason }) => reason === lookalike.advice)) {
      this.#doubts.push(new SourceError({ ...at, column: at.column + lookalike.index }, lookalike.advice));
    }
    return word;
  }

  #sharp(at: Location): Syntax | void {
    const scanner = this.#scanner;
    const character = scanner.match(CHARACTER);
    if (character) {
      const spelling = /[\p{L}\p{N}]/u.test(character[1]) ? character[1] + scanner.word() : character[1];
      const code = parseCharacter(spelling);
      if (code === undefined) throw new SourceError(at, `unknown character ${quoted(`#\\${spelling}`)}`);
      return literal({ kind: 'character', code }, at);
    }
    const bracket = scanner.match(SHARP_BRACKET);
    if (bracket) return this.#begin('bracket', bracket[0], at);
    if (scanner.match(DATUM_COMMENT)) return this.#begin('comment', '#;', at);
    const label = scanner.match(LABEL);
    if (label) return label[2] === '#' ? this.#labels.reference(label[1], at) : this.#beginLabel(label[1], at);

    const word = this.#word(at);
    switch (word.toLowerCase()) {
      case '#t':
      case '#true':
        return literal({ kind: 'boolean', value: true }, at);
      case '#f':
      case '#false':
        return literal({ kind: 'boolean', value: false }, at);
      case '#!fold-case':
        this.#folds = true;
        return;
      case '#!no-fold-case':
        this.#folds = false;
        return;
      case '#!chezscheme':
      case '#!r6rs':
      case '#!r7rs':
        return;
    }
    const value = number(word, at);
    if (!value) throw new SourceError(at, `${quoted(word)} is not R7RS syntax`);
    return value;
  }

  #begin(kind: Open['kind'], spelling: string, at: Location, label?: Open['label']): void {
    if (this.#open.length >= MAX_NESTING) throw new NestingError(at);
    this.#open.push({ kind, spelling, at, items: [], dot: undefined, label });
  }

  #beginLabel(number: string, at: Location): void {
    const waiting = this.#open.at(-1)?.label;
    const label = this.#labels.open(number, at, waiting?.label);
    if (waiting) waiting.numbers.push(number);
    else this.#begin('label', `#${number}=`, at, { label, numbers: [number] });
  }

  #dot(at: Location): void {
    const open = this.#open.at(-1);
    if (!open?.items.length || open.spelling[0] === '#' || open.dot !== undefined) {
      throw new SourceError(at, 'a dot belongs only before the last item of a list, as in `(a . b)`');
    }
    open.dot = open.items.length;
  }

  #close(bracket: string, at: Location): Syntax {
    const open = this.#open.pop();
    if (!open) throw new SourceError(at, `this ${quoted(bracket)} closes nothing`);
    if (open.kind !== 'bracket') throw missingDatum(open);
    const { spelling, items, dot } = open;
    if ((spelling === '[') !== (bracket === ']')) {
      const opener = `${quoted(spelling)} at line ${open.at.line}, column ${open.at.column}`;
      throw new SourceError(at, `this ${quoted(bracket)} does not match the ${opener}`);
    }
    if (spelling === '#(') return vector(items, open.at);
    if (spelling[0] === '#') return literal({ kind: 'bytevector', bytes: Uint8Array.from(items, byte) }, open.at);
    if (dot === undefined) return list(items, open.at);
    if (items.length !== dot + 1)
      throw new SourceError(items[dot + 1]?.at ?? at, 'exactly one datum must follow a dot');
    return list(items.slice(0, dot), open.at, items[dot]);
  }

  /** Hands a finished datum to whatever waits for it, or gives it back if nothing does. */
  #deliver(datum: Syntax): Syntax | void {
    const stack = this.#open;
    while (stack.length > 0) {
      const { kind, spelling, at, items, label } = stack[stack.length - 1];
      if (kind === 'bracket') return void items.push(datum);
      stack.pop();
      if (kind === 'comment') return stack.length === 0 ? this.#labels.finish() : undefined;
      datum = label
        ? this.#labels.close(label.label, label.numbers, datum, at)
        : list([{ kind: 'identifier', name: ABBREVIATIONS[spelling], at }, datum], at);
    }
    this.#labels.finish();
    return datum;
  }
}

function number(word: string, at: Location): Syntax | undefined {
  const value = parseNumber(word);
  if (value?.kind === 'refused') throw new SourceError(at, `the number ${quoted(word)} ${value.reason}`);
  return value && literal(value, at);
}

function byte(item: Syntax): number {
  const value = item.kind === 'literal' && item.value.kind === 'integer' ? Number(item.value.value) : -1;
  if (value < 0 || value > 255) throw new SourceError(item.at, 'a bytevector holds only integers from 0 to 255');
  return value;
}

function missingDatum({ spelling, at }: Open): SourceError {
  return new SourceError(at, `a datum must follow this ${quoted(spelling)}`);
}
