/** The parts of the built-in library that are read only for a program that uses them. */
import { dirname, join } from 'node:path';
import { quoted } from '../../../../source/source-error.ts';
import type { Variable } from '../../expanded/expressions.ts';
import type { Identifier, List, Syntax } from '../../reader/syntax.ts';
import { scan, type Deferred, type Definer } from '../scan.ts';
import type { Keyword, Meaning, Scope } from '../scope.ts';
import { headName, Shape } from '../shapes.ts';

/**
 * Gives names their meanings ahead of their definitions, and reads those when one is first needed. A name keeps the
 * meaning that it was given, since a program may have imported that.
 */
export class OnDemand implements Definer {
  readonly extent = 'global';
  readonly #scope: Scope;
  readonly #library: Definer;
  /** For each meaning given, the files that define it. Those that have been read are taken out. */
  readonly #files = new Map<Meaning, string[]>();
  readonly #macros = new Map<string, Keyword>();

  constructor(scope: Scope, library: Definer) {
    this.#scope = scope;
    this.#library = library;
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
      if (isMacro) this.#library.declareKeyword(name, this.#standIn(name));
      else this.#library.declareVariable(name);
      this.#files.set(this.#scope.own(name.name)!, files);
      return name;
    });
    this.#scope.compilation.libraries.addStandard(library, names);
  }

  has(meaning: Meaning | undefined): boolean {
    return meaning !== undefined && this.#files.has(meaning);
  }

  /** Reads the files that define a name, if it has any that are unread. */
  load(name: string): void {
    for (const file of this.#files.get(this.#scope.own(name)!)?.splice(0) ?? []) {
      scan(this.#scope.compilation.files.read({ file }, false), this.#scope, this);
    }
  }

  declareVariable(name: Identifier): Variable {
    const meaning = this.#scope.own(name.name);
    return meaning?.kind === 'variable' && this.has(meaning) ? meaning.variable : this.#library.declareVariable(name);
  }

  declareKeyword(name: Identifier, keyword: Keyword): void {
    if (this.has(this.#scope.own(name.name))) this.#macros.set(name.name, keyword);
    else this.#library.declareKeyword(name, keyword);
  }

  add(form: Deferred): void {
    this.#library.add(form);
  }

  #standIn({ name }: Identifier): Keyword {
    const transform = (form: List, scope: Scope): Syntax => {
      this.load(name);
      const macro = this.#macros.get(name);
      if (macro?.kind !== 'macro') throw new Error(`no file defines the macro ${quoted(name)}`);
      return macro.transform(form, scope);
    };
    return { kind: 'macro', transform };
  }
}
