/**
 * What identifiers mean. Hygiene is by renaming (Clinger and Rees, "Macros That Work"): each use of a macro gives the
 * identifiers of its template fresh aliases. A binding form binds the alias alone, and an alias that nothing binds
 * means what its original meant where the macro was defined.
 */
import type { Variable } from '../expanded/expressions.ts';
import type { Identifier, List, Syntax } from '../reader/syntax.ts';
import type { Compilation } from './compilation.ts';
import type { Definer } from './scan.ts';
import type { Expansion } from './task.ts';

export interface Alias {
  readonly original: Key;
  readonly scope: Scope;
}

/** What a binding form binds. Two identifiers with one key are `bound-identifier=?`. */
export type Key = string | Alias;

export interface Renamed extends Identifier {
  readonly alias: Alias;
}

export function keyOf(identifier: Identifier | Renamed): Key {
  return 'alias' in identifier ? identifier.alias : identifier.name;
}

export interface Spliced {
  readonly forms: readonly Syntax[];
  readonly scope: Scope;
}

export type Keyword =
  | {
      readonly kind: 'expression';
      readonly expand: (form: List, scope: Scope) => Expansion;
      /** Where definitions can stand, a use may instead be some of them, with a scope for their keywords. */
      readonly definitions?: (form: List, scope: Scope) => Spliced | undefined;
    }
  | { readonly kind: 'definition'; readonly define: (form: List, scope: Scope, definer: Definer) => void }
  /** Stands for a sequence of forms, which may be definitions: `begin`, `include`, `cond-expand`. */
  | { readonly kind: 'splice'; readonly splice: (form: List, scope: Scope) => readonly Syntax[] }
  | { readonly kind: 'macro'; readonly transform: (form: List, scope: Scope) => Syntax }
  /** Has a meaning only inside other forms, like `else`. */
  | { readonly kind: 'auxiliary'; readonly name: string };

export type Meaning =
  | Keyword
  | { readonly kind: 'variable'; readonly variable: Variable }
  | { readonly kind: 'primitive' }
  | { readonly kind: 'integer'; readonly value: bigint };

export class Scope {
  readonly compilation: Compilation;
  /** The top level of the program or library that this scope is in. */
  readonly top: Scope;
  readonly #parent: Scope | undefined;
  protected readonly bindings = new Map<Key, Meaning>();

  constructor(compilation: Compilation, parent?: Scope) {
    this.compilation = compilation;
    this.top = parent?.top ?? this;
    this.#parent = parent;
  }

  child(): Scope {
    return new Scope(this.compilation, this);
  }

  /** What this scope itself gives the key. */
  own(key: Key): Meaning | undefined {
    return this.bindings.get(key);
  }

  bind(identifier: Identifier, meaning: Meaning): void {
    const key = keyOf(identifier);
    if (this.#parent) this.compilation.localKeys.add(key);
    this.bindings.set(key, meaning);
  }

  /** The variable that `set!` changes when it names `variable`, which this scope gives `key`. */
  assignable(_key: Key, variable: Variable): Variable {
    return variable;
  }

  lookup(identifier: Identifier): Meaning | undefined {
    const { scope, key } = this.locate(identifier);
    return scope.own(key);
  }

  /** The scope that binds an identifier, or else the top level where the search ended, and its key there. */
  locate(identifier: Identifier): { readonly scope: Scope; readonly key: Key } {
    let key = keyOf(identifier);
    let scope = this.#holder(key);
    while (typeof key !== 'string' && !scope.own(key)) {
      this.compilation.budget.spend(1);
      scope = key.scope.#holder(key.original);
      key = key.original;
    }
    return { scope, key };
  }

  /** Tells whether `syntax` is an identifier that means the auxiliary keyword `name`. */
  isAuxiliary(syntax: Syntax | undefined, name: string): boolean {
    const meaning = syntax?.kind === 'identifier' ? this.lookup(syntax) : undefined;
    return meaning?.kind === 'auxiliary' && meaning.name === name;
  }

  /** The names that can be written here, innermost first. */
  visibleNames(): string[] {
    return this.#chain()
      .flatMap((scope) => scope.keys())
      .filter((key) => typeof key === 'string');
  }

  protected keys(): Key[] {
    return [...this.bindings.keys()];
  }

  #chain(): Scope[] {
    const chain: Scope[] = [this];
    for (let scope = this.#parent; scope; scope = scope.#parent) chain.push(scope);
    return chain;
  }

  #holder(key: Key): Scope {
    if (!this.compilation.localKeys.has(key)) return this.top;
    if (this.bindings.has(key)) return this;
    for (let scope = this.#parent; scope; scope = scope.#parent) if (scope.bindings.has(key)) return scope;
    return this.top;
  }
}
