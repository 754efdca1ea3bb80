/** Racket prints the value of each expression at top level, and a program written for it may count on that. */
import type { Expression, TopLevel, Variable } from './expressions.ts';

/** The built-in procedures that are called for their effect. */
const COMMAND = /!$|for-each$|^(write|close|flush)|^(display|newline|void|error|raise|exit|%assert.*)$/;

/** The first expression among `forms` that seems to be there for its value. */
export function firstUnprinted(forms: readonly TopLevel[]): Expression | undefined {
  const definitions = new Map(forms.map(({ variable, value }) => [variable, value]));
  const seen = new Set<Variable>();

  /** The expressions whose value `node` may give, or nothing if it makes its own. */
  function tails(node: Expression): readonly Expression[] | undefined {
    switch (node.kind) {
      case 'constant':
        return node.value.kind === 'unspecified' ? [] : undefined;
      case 'set':
        return [];
      case 'if':
        return [node.then, node.else];
      case 'begin':
        return node.body.slice(-1);
      case 'let':
      case 'letrec':
        for (const { variable, value } of node.bindings) definitions.set(variable, value);
        return [node.body];
      case 'call':
        return node.operator.kind === 'reference' ? resultsOf(node.operator.variable) : undefined;
      default:
        return undefined;
    }
  }

  function resultsOf(variable: Variable): readonly Expression[] | undefined {
    const procedure = definitions.get(variable);
    if (procedure?.kind !== 'lambda') return COMMAND.test(variable.name) ? [] : undefined;
    if (seen.has(variable)) return [];
    seen.add(variable);
    return procedure.clauses.map(({ body }) => body);
  }

  function hasValue(root: Expression): boolean {
    const pending = [root];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const parts = tails(node);
      if (!parts) return true;
      pending.push(...parts);
    }
    return false;
  }

  return forms.find(({ variable, value }) => !variable && hasValue(value))?.value;
}
