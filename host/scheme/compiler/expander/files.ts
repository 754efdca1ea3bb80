import { dirname, isAbsolute, join } from 'node:path';
import type { Location } from '../../../source/location.ts';
import { SourceError } from '../../../source/source-error.ts';
import { Sources, type Source } from '../../../source/sources.ts';
import { read } from '../reader/reader.ts';
import type { Syntax } from '../reader/syntax.ts';
import type { Budget } from './budget.ts';

/** Reads the files of one compilation. */
export class Files {
  readonly sources = new Sources();
  readonly #budget: Budget;
  readonly #foldCase: boolean;
  readonly #seen = new Set<string>();
  readonly #includers = new Map<string, string>();

  constructor(budget: Budget, foldCase: boolean) {
    this.#budget = budget;
    this.#foldCase = foldCase;
  }

  read(source: Source, foldCase = this.#foldCase, wantedAt?: Location): Syntax[] {
    const text = this.sources.load(source, wantedAt);
    if (this.#seen.has(source.file)) this.#budget.spend(1000 + text.length);
    else this.#budget.allowForSource(text.length);
    this.#seen.add(source.file);
    return read(source.file, text, foldCase);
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
