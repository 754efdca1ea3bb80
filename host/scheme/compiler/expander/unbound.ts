/** Names that nothing defines. Old programs often mention some in code that never runs. */
import { formatLocation, type Location } from '../../../source/location.ts';
import { quoted, SourceError } from '../../../source/source-error.ts';
import type { Expression, TopLevel, Variable } from '../expanded/expressions.ts';
import { globalUses, subexpressions } from '../expanded/walk.ts';
import type { Identifier, List } from '../reader/syntax.ts';
import { adviceOn, whyUnsupported } from './advice.ts';
import type { Scope } from './scope.ts';
import { keywordOf } from './shapes.ts';

/** A global that is used and never defined. */
export interface Warning {
  readonly variable: Variable;
  readonly name: string;
  /** The first use. */
  readonly at: Location;
  /** What is wrong and the way out, to go after the place of any use. */
  readonly reason: string;
  /** The reason, after the place of the first use. */
  readonly message: string;
}

/** Each search for a near name takes time in step with the program, so only so many names get one. */
const MAX_SUGGESTIONS = 20;

export class UnboundNames {
  readonly #byTopLevel = new Map<Scope, Map<string, Variable>>();
  readonly #firstScopes = new Map<Variable, Scope>();
  readonly #holders = new Map<string, List>();
  /** The unbound operators whose operands are being expanded, outermost first. */
  readonly operators: { readonly identifier: Identifier; readonly scope: Scope }[] = [];

  /** The global, never to be defined, that stands for an unbound identifier. */
  variableFor(identifier: Identifier, scope: Scope): Variable {
    const top = scope.locate(identifier).scope;
    const variables = this.#byTopLevel.get(top) ?? new Map<string, Variable>();
    this.#byTopLevel.set(top, variables);
    let variable = variables.get(identifier.name);
    if (!variable) {
      variable = { name: identifier.name, scope: 'global' };
      variables.set(identifier.name, variable);
      this.#firstScopes.set(variable, scope.top === top ? scope : top);
    }
    return variable;
  }

  /** Remembers a definition that other Schemes would let out of `form`. */
  noteLocalTo(form: List, name: string): void {
    this.#holders.set(name, form);
  }

  /** A fault among the operands of an unbound name mostly means that the name is another Scheme's keyword. */
  withLikelyCause(error: unknown): unknown {
    if (!(error instanceof SourceError) || this.operators.length === 0) return error;
    const [{ identifier, scope }] = this.operators;
    return new SourceError(identifier.at, `${this.#explain(identifier.name, scope, true)}\n${error.message}`);
  }

  /** Refuses a program that is certain to use an unbound name. */
  refuseCertainUses(forms: readonly TopLevel[]): void {
    if (this.#firstScopes.size === 0) return;
    for (const { variable, at } of forms.flatMap(({ value }) => globalUses(value, certainParts))) {
      const scope = this.#firstScopes.get(variable);
      if (scope) throw new SourceError(at, this.#explain(variable.name, scope, true));
    }
  }

  /** One warning for each unbound name in `forms`. */
  warnings(forms: readonly TopLevel[]): Warning[] {
    if (this.#firstScopes.size === 0) return [];
    const warnings = new Map<Variable, Warning>();
    for (const { variable, at } of forms.flatMap(({ value }) => globalUses(value))) {
      const scope = this.#firstScopes.get(variable);
      if (!scope || warnings.has(variable)) continue;
      const { name } = variable;
      const reason = this.#explain(name, scope, warnings.size < MAX_SUGGESTIONS);
      warnings.set(variable, { variable, name, at, reason, message: `${formatLocation(at)}: ${reason}` });
    }
    return [...warnings.values()];
  }

  #explain(name: string, scope: Scope, searchForAdvice: boolean): string {
    const unsupported = whyUnsupported(name);
    if (unsupported) return `${quoted(name)} is not supported: ${unsupported}`;
    const advice = searchForAdvice ? this.#adviceOn(name, scope) : undefined;
    return `unbound variable ${quoted(name)}${advice ? `; ${advice}` : ''}`;
  }

  #adviceOn(name: string, scope: Scope): string | undefined {
    const holder = this.#holders.get(name);
    if (holder) {
      return `its definition is local to the ${quoted(keywordOf(holder))} at line ${holder.at.line}, whose body ends with an expression`;
    }
    const library = scope.compilation.libraries.standardExporterOf(name);
    return library ? `import it from ${library}` : adviceOn(name, scope.visibleNames());
  }
}

function certainParts(node: Expression): readonly Expression[] {
  return node.kind === 'lambda' ? [] : node.kind === 'if' ? [node.test] : subexpressions(node);
}
