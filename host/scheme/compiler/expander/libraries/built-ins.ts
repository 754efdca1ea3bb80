/** The built-in library: files of definitions that share one scope, which users see only through export lists. */
import { quoted, SourceError } from '../../../../source/source-error.ts';
import type { Variable } from '../../expanded/expressions.ts';
import type { Unread } from '../../reader/reader.ts';
import { list, literal, type Identifier, type Syntax } from '../../reader/syntax.ts';
import type { Compilation, Constant, ExpandOptions } from '../compilation.ts';
import { KEYWORDS } from '../forms/keywords.ts';
import { scan, scanTopLevel, type Deferred, type Definer } from '../scan.ts';
import { keyOf, Scope, type Key, type Keyword, type Meaning } from '../scope.ts';
import { Shape } from '../shapes.ts';
import { OnDemand } from './on-demand.ts';

const PRIMITIVE: Meaning = { kind: 'primitive' };

function meaningOf(constant: Constant): Meaning {
  if (typeof constant === 'number') return { kind: 'integer', value: BigInt(constant) };
  return {
    kind: 'macro',
    transform(form) {
      const integers = constant.map((value) => literal({ kind: 'integer', value: BigInt(value) }, form.at));
      return list([...new Shape(form, 'keyword').operands(1, 1), ...integers], form.at);
    },
  };
}

class InternalScope extends Scope {
  readonly #isPrimitive: (name: string) => boolean;

  constructor(compilation: Compilation, { isPrimitive, constants }: ExpandOptions) {
    super(compilation);
    this.#isPrimitive = isPrimitive;
    for (const [name, keyword] of Object.entries(KEYWORDS)) this.bindings.set(name, keyword);
    for (const [name, value] of constants ?? []) this.bindings.set(name, meaningOf(value));
    this.bindings.set('define-library', {
      kind: 'definition',
      define: (form) => compilation.libraries.declareStandard(form),
    });
    this.bindings.set('define-on-demand', {
      kind: 'definition',
      define: (form) => compilation.builtIns.onDemand.declare(form),
    });
  }

  override own(key: Key): Meaning | undefined {
    return super.own(key) ?? (typeof key === 'string' && this.#isPrimitive(key) ? PRIMITIVE : undefined);
  }
}

export class BuiltIns implements Definer {
  readonly extent = 'global';
  readonly scope: Scope;
  readonly onDemand: OnDemand;
  /** In the order of the files, and none of them expanded. */
  readonly definitions = new Map<Variable, Deferred>();
  /** Answers `%if-reachable` while the library's definitions are being expanded. */
  chooseArm: ((subject: Variable) => 'then' | 'else' | 'undecided') | undefined;

  constructor(compilation: Compilation, options: ExpandOptions) {
    this.scope = new InternalScope(compilation, options);
    this.onDemand = new OnDemand(this.scope, this);
  }

  load(forms: readonly (Syntax | Unread)[]): void {
    for (const form of forms) {
      if (form.kind === 'unread') this.#putOff(form);
      else scanTopLevel([form], this.scope, this);
    }
  }

  /** The variable of a definition that the compiler relies on. */
  root(name: string): Variable {
    const meaning = this.scope.own(name);
    if (meaning?.kind !== 'variable') throw new Error(`the built-in library does not define ${quoted(name)}`);
    return meaning.variable;
  }

  /** A global's definition, if it is the library's. */
  definitionOf(variable: Variable): Deferred | undefined {
    const meaning = this.scope.own(variable.name);
    if (meaning?.kind === 'variable' && meaning.variable === variable) this.onDemand.load(variable.name);
    return this.definitions.get(variable);
  }

  declareVariable(name: Identifier): Variable {
    const variable: Variable = { name: name.name, scope: 'global' };
    this.#declare(name, { kind: 'variable', variable });
    return variable;
  }

  declareKeyword(name: Identifier, keyword: Keyword): void {
    this.#declare(name, keyword);
  }

  add(form: Deferred): void {
    if (!form.variable) throw new SourceError(form.at, 'the built-in library may contain only definitions');
    this.definitions.set(form.variable, form);
  }

  #putOff({ name, read }: Unread): void {
    const variable = this.declareVariable(name);
    let definition: Deferred | undefined;
    const definer: Definer = {
      extent: this.extent,
      declareVariable: () => variable,
      declareKeyword: (keyword, meaning) => this.declareKeyword(keyword, meaning),
      add: (form) => (definition = form),
    };
    const value: Deferred['value'] = () => {
      if (!definition) scan(read(), this.scope, definer);
      return definition!.value();
    };
    this.add({ variable, at: name.at, value });
  }

  #declare(name: Identifier, meaning: Meaning): void {
    const earlier = this.scope.own(keyOf(name));
    if (earlier) {
      const what = earlier === PRIMITIVE ? 'a primitive' : 'defined in the built-in library';
      throw new SourceError(name.at, `${quoted(name.name)} is already ${what}`);
    }
    this.scope.bind(name, meaning);
  }
}
