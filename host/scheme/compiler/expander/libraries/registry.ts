import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { quoted, SourceError } from '../../../../source/source-error.ts';
import { suggest } from '../../../../source/suggest.ts';
import type { Identifier, List, Syntax } from '../../reader/syntax.ts';
import type { Compilation } from '../compilation.ts';
import { scanTopLevel } from '../scan.ts';
import { headName } from '../shapes.ts';
import {
  definedName,
  gatherDeclarations,
  isLibraryName,
  libraryName,
  nameParts,
  type LibraryDeclarations,
} from './declarations.ts';
import { whyForeign } from './foreign.ts';
import { importInto, type Exports } from './import-sets.ts';
import { Unit } from './unit.ts';

const MAX_IMPORT_DEPTH = 200;

const isSrfi = (library: string): boolean => /^\(srfi \d+\)$/.test(library);

/** The libraries that a program can import. One of the user's is scanned when it is first imported. */
export class Registry {
  /** The user's libraries that are in use, each after those that it imports. */
  readonly units: Unit[] = [];
  /** The files that were looked for and not found. The program would differ if one were there. */
  readonly absent = new Set<string>();
  readonly #compilation: Compilation;
  readonly #directory: string;
  readonly #standard = new Map<string, LibraryDeclarations['exports']>();
  readonly #declared = new Map<string, List>();
  readonly #scanned = new Map<string, Exports>();
  readonly #inProgress: string[] = [];

  constructor(compilation: Compilation, programFile: string) {
    this.#compilation = compilation;
    this.#directory = dirname(programFile);
  }

  /** Declares a list of exports from the built-in library's scope. */
  declareStandard(definition: List): void {
    const { imports, exports, body } = gatherDeclarations(definition, this.#compilation.builtIns.scope);
    const stray = imports[0] ?? body[0];
    if (stray) throw new SourceError(stray.at, 'a standard library is only a list of exports');
    this.#addExports(definedName(definition), exports);
  }

  /** Adds names of the built-in library's scope to a standard library. */
  addStandard(library: Syntax, names: readonly Identifier[]): void {
    this.#addExports(
      libraryName(library),
      names.map((name) => ({ internal: name, external: name.name })),
    );
  }

  declare(definition: List): void {
    const name = definedName(definition);
    if (this.#declared.has(name) || (this.#standard.has(name) && !isSrfi(name))) {
      throw new SourceError(definition.at, `the library ${name} is already defined`);
    }
    this.#declared.set(name, definition);
  }

  /** A standard library that defines none of its names can be imported, but `cond-expand` is told it is missing. */
  has(name: Syntax): boolean {
    if (!isLibraryName(name) && whyForeign(name)) return false;
    const standard = this.#standardExports(name);
    if (standard) return [...this.#resolveStandard(standard).values()].some(Boolean);
    return this.#isUsers(name);
  }

  exportsOf(name: Syntax): Exports {
    const foreign = !isLibraryName(name) && whyForeign(name);
    if (foreign) throw new SourceError(name.at, foreign);
    const standard = this.#standardExports(name);
    if (standard) return this.#resolveStandard(standard);
    const written = libraryName(name);
    const exports = this.#scanned.get(written) ?? this.#scan(name);
    this.#scanned.set(written, exports);
    return exports;
  }

  allStandardExports(): Exports {
    return this.#resolveStandard([...this.#standard.values()].flat());
  }

  standardNames(library: string): Set<string> {
    return new Set(this.#standard.get(library)?.map(({ external }) => external));
  }

  /** The first standard library that would give `name` a meaning. */
  standardExporterOf(name: string): string | undefined {
    return [...this.#standard].find(([, exports]) => this.#resolveStandard(exports).get(name))?.[0];
  }

  #addExports(library: string, exports: LibraryDeclarations['exports']): void {
    this.#standard.set(library, [...(this.#standard.get(library) ?? []), ...exports]);
  }

  /** The user's own version of an SRFI comes before the built-in one. */
  #standardExports(name: Syntax): LibraryDeclarations['exports'] | undefined {
    const written = libraryName(name);
    return isSrfi(written) && this.#isUsers(name) ? undefined : this.#standard.get(written);
  }

  #isUsers(name: Syntax): boolean {
    const file = this.#fileOf(name);
    if (this.#declared.has(libraryName(name)) || existsSync(file)) return true;
    this.absent.add(file);
    return false;
  }

  #resolveStandard(exports: LibraryDeclarations['exports']): Exports {
    const { scope } = this.#compilation.builtIns;
    return new Map(
      exports.map(({ internal, external }) => {
        const meaning = scope.lookup(internal);
        if (meaning?.kind !== 'primitive') return [external, meaning];
        throw new SourceError(internal.at, `the primitive ${quoted(internal.name)} cannot be exported`);
      }),
    );
  }

  #scan(name: Syntax): Exports {
    const written = libraryName(name);
    const chain = this.#inProgress;
    if (chain.includes(written)) {
      const circle = [...chain.slice(chain.indexOf(written)), written].join(' imports ');
      throw new SourceError(name.at, `libraries import each other in a circle: ${circle}`);
    }
    if (chain.push(written) > MAX_IMPORT_DEPTH) {
      throw new SourceError(name.at, `libraries import one another more than ${MAX_IMPORT_DEPTH} levels deep`);
    }
    const unit = new Unit(this.#compilation);
    const { imports, exports, body } = gatherDeclarations(this.#declared.get(written) ?? this.#load(name), unit);
    for (const form of imports) importInto(unit, form);
    scanTopLevel(body, unit, unit);
    chain.pop();
    this.units.push(unit);
    return new Map(
      exports.map(({ internal, external }) => {
        const meaning = unit.lookup(internal);
        if (meaning) return [external, meaning];
        const advice = imports.length === 0 ? '; a library must import (scheme base) to use `define`' : '';
        throw new SourceError(
          internal.at,
          `${written} exports ${quoted(internal.name)} but does not define it${advice}`,
        );
      }),
    );
  }

  #load(name: Syntax): List {
    const written = libraryName(name);
    const file = this.#fileOf(name);
    if (!existsSync(file)) throw new SourceError(name.at, whyForeign(name) ?? this.#whyUnknown(written, file));
    for (const form of this.#compilation.files.read({ file }, undefined, name.at)) {
      if (headName(form) !== 'define-library') throw new SourceError(form.at, 'expected `define-library` in this file');
      this.declare(form as List);
    }
    const definition = this.#declared.get(written);
    if (!definition) throw new SourceError(name.at, `${file} does not define the library ${written}`);
    return definition;
  }

  /** One SRFI is no misspelling of another. */
  #whyUnknown(library: string, file: string): string {
    const known = [...this.#standard.keys(), ...this.#declared.keys()];
    const near = isSrfi(library) ? undefined : suggest(library, known);
    if (near) return `unknown library ${library}; did you mean ${near}?`;
    const srfis = isSrfi(library) ? [...this.#standard.keys()].filter(isSrfi) : [];
    const choice = srfis.length > 0 ? `, and the built-in SRFIs are ${srfis.join(', ')}` : '';
    return `unknown library ${library}; there is no ${file}${choice}`;
  }

  #fileOf(name: Syntax): string {
    return join(this.#directory, `${nameParts(name).join('/')}.sld`);
  }
}
