import { dirname, isAbsolute, join } from 'node:path';
import type { Location } from '../../../source/location.ts';
import { SourceError } from '../../../source/source-error.ts';
import { Sources, type Source } from '../../../source/sources.ts';
import { read, skim, type Unread } from '../reader/reader.ts';
import type { Syntax } from '../reader/syntax.ts';
import type { Budget } from './budget.ts';
import { headName } from './shapes.ts';

/** About what fills the 32 MB that there are for code. To find that out by compiling takes a minute and gigabytes. */
const MAX_CODE_SIZE = 2_500_000;

/** Reads the files of one compilation. */
export class Files {
  readonly sources = new Sources();
  readonly #budget: Budget;
  readonly #foldCase: boolean;
  readonly #seen = new Set<string>();
  readonly #includers = new Map<string, string>();
  #codeSize = 0;

  constructor(budget: Budget, foldCase: boolean) {
    this.#budget = budget;
    this.#foldCase = foldCase;
  }

  read(source: Source, foldCase = this.#foldCase, wantedAt?: Location): Syntax[] {
    const text = this.sources.load(source, wantedAt);
    if (this.#seen.has(source.file)) this.#budget.spend(1000 + text.length);
    else this.#budget.allowForSource(text.length);
    this.#seen.add(source.file);
    const forms = read(source.file, text, foldCase, this.sources.doubts);
    for (const form of forms) {
      if ((this.#codeSize += codeSize(form)) <= MAX_CODE_SIZE) continue;
      throw new SourceError(
        form.at,
        'by here the program has more than 2.5 million names, constants and lists of code, the limit',
      );
    }
    return forms;
  }

  /** A file of the built-in library. */
  skim(source: Source): (Syntax | Unread)[] {
    const text = this.sources.load(source);
    this.#budget.allowForSource(text.length);
    return skim(source.file, text, this.sources.doubts);
  }

  /** The forms of the files that `names` give, relative to the file in which each name is written. */
  include(names: readonly Syntax[], foldCase: boolean): Syntax[] {
    return names.flatMap((name) => {
      if (name.kind !== 'literal' || name.value.kind !== 'string') {
        throw new SourceError(name.at, 'the name of a file to include must be a string');
      }
      const { text } = name.value;
      const file = isAbsolute(text) ? text : join(dirname(name.at.file), text);
      for (let outer: string | undefined = name.at.file; outer !== undefined; outer = this.#includers.get(outer)) {
        if (outer === file) throw new SourceError(name.at, `${file} includes itself`);
      }
      this.#includers.set(file, name.at.file);
      return this.read({ file }, foldCase || this.#foldCase, name.at);
    });
  }
}

/** Quoted data becomes no code, and counts as one constant. */
function codeSize(form: Syntax): number {
  if (form.kind !== 'list' || ['quote', 'quasiquote'].includes(headName(form) ?? '')) return 1;
  return form.items.reduce((size, item) => size + codeSize(item), 1);
}
