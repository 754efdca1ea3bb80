/** The top level of a program or of one of the user's libraries. */
import type { Location } from '../../../../source/location.ts';
import { quoted, SourceError } from '../../../../source/source-error.ts';
import { named, reference } from '../../expanded/constructors.ts';
import type { Expression, TopLevel, Variable } from '../../expanded/expressions.ts';
import { usedBeforeDefinition } from '../../expanded/early-uses.ts';
import { globalUses, subexpressions } from '../../expanded/walk.ts';
import type { Identifier } from '../../reader/syntax.ts';
import type { Deferred, Definer } from '../scan.ts';
import { keyOf, Scope, type Key, type Keyword, type Meaning } from '../scope.ts';
import { finish } from '../task.ts';
import type { Exports } from './import-sets.ts';

type VariableMeaning = Extract<Meaning, { kind: 'variable' }>;

/** A name takes a meaning, from this point of the source on. */
interface Declaration {
  readonly key: Key;
  readonly meaning: Meaning;
}

interface Form extends Deferred {
  /** The macro use that the scan got this form from, if any. */
  readonly suspect: Identifier | undefined;
}

/** Expands scanned units that are to run in the order given. */
export function expandUnits(units: readonly Unit[]): TopLevel[] {
  const adoptions = (): number => units.reduce((sum, unit) => sum + unit.adoptions, 0);
  for (;;) {
    const before = adoptions();
    const forms = units.flatMap((unit) => unit.expand());
    // A `set!` of an import changes what the name means in the forms before it too.
    if (adoptions() === before) return forms;
  }
}

/**
 * A unit is scanned whole and then expanded, so a form can use what is defined after it. Keywords can be redefined,
 * as at a REPL, so expansion replays the declarations and each form sees the meaning that held where it stands.
 */
export class Unit extends Scope implements Definer {
  readonly extent = 'global';
  readonly #imports = new Map<Key, Meaning>();
  readonly #variables = new Map<Key, VariableMeaning>();
  /** Imported variables that the unit assigns and does not define. It gets copies of its own. */
  readonly #adopted = new Map<Key, VariableMeaning>();
  /** Names that the program may not know to be keywords. If it defines one as a variable, it is that throughout. */
  readonly unreserved = new Set<Key>();
  readonly #history: (Declaration | Form)[] = [];

  get adoptions(): number {
    return this.#adopted.size;
  }

  get isEmpty(): boolean {
    return this.#history.length === 0;
  }

  override own(key: Key): Meaning | undefined {
    return super.own(key) ?? this.#adopted.get(key) ?? this.#imports.get(key);
  }

  override assignable(key: Key, variable: Variable): Variable {
    const imported = this.#imports.get(key);
    if (imported?.kind !== 'variable' || imported.variable !== variable) return variable;
    const copy = this.#variables.get(key) ?? newGlobal(typeof key === 'string' ? key : variable.name);
    this.#adopted.set(key, copy);
    return copy.variable;
  }

  protected override keys(): Key[] {
    return [...super.keys(), ...this.#imports.keys()];
  }

  /** Where a name comes both from the built-in library and from the user's, the user's wins. */
  import(exports: Exports, at: Location): void {
    for (const [name, meaning] of exports) {
      const earlier = this.#imports.get(name);
      if (!meaning || meaning === earlier) continue;
      const builtIn = earlier && this.compilation.builtIns.scope.own(name);
      if (earlier && earlier !== builtIn && meaning !== builtIn) {
        throw new SourceError(at, `${quoted(name)} is imported twice, with different meanings; rename or exclude one`);
      }
      if (meaning !== builtIn) this.#imports.set(name, meaning);
    }
  }

  /** Takes back imports that the unit was given by default. */
  forget(exports: Exports): void {
    for (const name of exports.keys()) this.#imports.delete(name);
    this.unreserved.clear();
  }

  declareVariable(name: Identifier): Variable {
    const meaning = this.#variables.get(keyOf(name)) ?? newGlobal(name.name);
    this.#variables.set(keyOf(name), meaning);
    this.#declare(name, meaning);
    return meaning.variable;
  }

  declareKeyword(name: Identifier, keyword: Keyword): void {
    this.#declare(name, keyword);
  }

  add(form: Deferred): void {
    this.#history.push({ ...form, suspect: this.compilation.budget.suspect });
  }

  expand(): TopLevel[] {
    const { budget, unbound } = this.compilation;
    this.#rewind();
    const forms: TopLevel[] = [];
    for (const event of this.#history) {
      if ('key' in event) {
        this.bindings.set(event.key, event.meaning);
        continue;
      }
      budget.beginForm(event.at, event.suspect);
      const { variable } = event;
      try {
        const value = finish(event.value(), budget);
        forms.push({ variable, value: variable ? named(value, variable.name) : value });
      } catch (error) {
        throw unbound.withLikelyCause(error);
      }
    }
    return [...this.#initialDefinitions(forms), ...forms];
  }

  #declare(name: Identifier, meaning: Meaning): void {
    this.bind(name, meaning);
    this.#history.push({ key: keyOf(name), meaning });
  }

  /** A name's first meaning reaches back to the start, unless a keyword replaces an import or is replaced. */
  #rewind(): void {
    for (const event of this.#history.toReversed()) {
      if (!('key' in event)) continue;
      const imported = this.#imports.get(event.key);
      const yields = imported?.kind === 'variable' || this.unreserved.has(event.key);
      const reachesBack = !imported || this.#isOnDemand(imported) || (yields && event.meaning.kind === 'variable');
      if (reachesBack) this.bindings.set(event.key, event.meaning);
      else this.bindings.delete(event.key);
    }
  }

  #isOnDemand(meaning: Meaning | undefined): boolean {
    return this.compilation.builtIns.onDemand.has(meaning);
  }

  /**
   * A global that replaces an import starts with the import's value, if the program could tell. Many a program has a
   * `count` or a `filter` with no thought of the library's, so those are brought in only by a use outside any procedure.
   */
  #initialDefinitions(forms: readonly TopLevel[]): TopLevel[] {
    const replacements = [...new Map([...this.#variables, ...this.#adopted])].flatMap(([key, { variable }]) => {
      const imported = this.#imports.get(key);
      return imported?.kind === 'variable' ? [{ variable, original: imported.variable, key }] : [];
    });
    if (replacements.length === 0 || forms.length === 0) return [];
    const early = usedBeforeDefinition(forms);
    const needsValue = (variable: Variable, key: Key): boolean => {
      if (this.#adopted.has(key)) return true;
      return early.has(variable) && (!this.#isOnDemand(this.#imports.get(key)) || isReadFirst(variable, forms));
    };
    return replacements
      .filter(({ variable, key }) => needsValue(variable, key))
      .map(({ variable, original }) => ({ variable, value: reference(original, forms[0].value.at) }));
  }
}

/** Whether code outside any procedure reads a global before its first definition is complete. */
function isReadFirst(variable: Variable, forms: readonly TopLevel[]): boolean {
  const outside = (node: Expression): readonly Expression[] => (node.kind === 'lambda' ? [] : subexpressions(node));
  return forms
    .slice(0, forms.findIndex((form) => form.variable === variable) + 1)
    .some(({ value }) => globalUses(value, outside).some((use) => use.variable === variable));
}

function newGlobal(name: string): VariableMeaning {
  return { kind: 'variable', variable: { name, scope: 'global' } };
}
