import type { Expression, TopLevel, Variable } from './expressions.ts';
import { globalsOf } from './walk.ts';

/**
 * The globals that might be used before their first definition is complete. A procedure defined at top level lies
 * dormant until code that might run mentions its name; any other code might run at once.
 */
export function usedBeforeDefinition(forms: readonly TopLevel[]): Set<Variable> {
  const early = new Set<Variable>();
  const defined = new Set<Variable>();
  const mentioned = new Set<Variable>();
  const dormant = new Map<Variable, Expression>();

  function run(code: Expression): void {
    const pending = [code];
    for (let next = pending.pop(); next; next = pending.pop()) {
      for (const variable of globalsOf(next)) {
        if (!defined.has(variable)) early.add(variable);
        mentioned.add(variable);
        const procedure = dormant.get(variable);
        if (procedure) pending.push(procedure);
        dormant.delete(variable);
      }
    }
  }

  for (const { variable, value } of forms) {
    if (!variable || value.kind !== 'lambda') {
      run(value);
      if (variable) defined.add(variable);
      continue;
    }
    defined.add(variable);
    if (mentioned.has(variable)) run(value);
    else dormant.set(variable, value);
  }
  return early;
}
