/** The parts of the built-in library that are read only for a program that uses them. */
import { dirname, join } from 'node:path';
import { quoted } from '../../../../source/source-error.ts';
import type { Identifier, List, Syntax } from '../../reader/syntax.ts';
import { scan, type Definer } from '../scan.ts';
import type { Keyword, Meaning, Scope } from '../scope.ts';
import { headName, Shape } from '../shapes.ts';

/** Gives names their meanings ahead of their definitions, and reads those when one is first needed. */
export class OnDemand {
  readonly #scope: Scope;
  readonly #definer: Definer;
  /** For each meaning given, the files that define it. Those that have been read are taken out. */
  readonly #files = new Map<Meaning, string[]>();
  #loading: string[] | undefined;

  constructor(scope: Scope, definer: Definer) {
    this.#scope = scope;
    this.#definer = definer;
  }

  /** Carries out `(define-on-demand library (file ...) name ...)`, where a macro's name is `(syntax name)`. */
  declare(form: List): void {
    const shape = new Shape(form, 'library ("file" ...) name ... (syntax name) ...');
    const [library, paths, ...entries] = shape.operands(3);
    const files = shape.list(paths, 1).map((path) => {
      if (path.kind !== 'literal' || path.value.kind !== 'string') throw shape.malformed(path);
      return join(dirname(path.at.file), path.value.text);
    });
    const names = entries.map((entry) => {
      const isMacro = headName(entry) === 'syntax';
      const name = shape.identifier(isMacro ? shape.list(entry, 2, 2)[1] : entry);
      if (isMacro) this.#definer.declareKeyword(name, this.#standIn(name));
      else this.#definer.declareVariable(name);
      this.#files.set(this.#scope.own(name.name)!, files);
      return name;
    });
    this.#scope.compilation.libraries.addStandard(library, names);
  }

  has(meaning: Meaning | undefined): boolean {
    return meaning !== undefined && this.#files.has(meaning);
  }

  /** Whether a meaning may now get its definition. */
  isLoading(meaning: Meaning): boolean {
    return this.#loading !== undefined && this.#files.get(meaning) === this.#loading;
  }

  /** Reads the files that define a name, if it has any that are unread. */
  load(name: string): void {
    this.#loading = this.#files.get(this.#scope.own(name)!);
    for (const file of this.#loading?.splice(0) ?? []) {
      scan(this.#scope.compilation.files.read({ file }, false), this.#scope, this.#definer);
    }
    this.#loading = undefined;
  }

  #standIn({ name }: Identifier): Keyword {
    const transform = (form: List, scope: Scope): Syntax => {
      this.load(name);
      const macro = this.#scope.own(name);
      if (macro?.kind !== 'macro' || this.has(macro)) throw new Error(`no file defines the macro ${quoted(name)}`);
      return macro.transform(form, scope);
    };
    return { kind: 'macro', transform };
  }
}
