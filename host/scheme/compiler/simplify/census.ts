/** One walk over the whole expanded tree, for the facts that the simplifier needs before it meets a variable. */
import type { Binding, Expression, Program, Variable } from '../expanded/expressions.ts';
import { subexpressions } from '../expanded/walk.ts';

export interface Census {
  readonly assigned: ReadonlySet<Variable>;
  /** For a binding of a `letrec`, those of the same `letrec` that its value mentions. */
  readonly mentions: ReadonlyMap<Binding, ReadonlySet<Binding>>;
}

/** A `letrec`, and what has been mentioned so far by the value that the walk is in. */
interface Scope {
  mentioned: Set<Binding> | undefined;
}

export function takeCensus({ library, forms }: Program): Census {
  const assigned = new Set<Variable>();
  const mentions = new Map<Binding, Set<Binding>>();
  const owners = new Map<Variable, { scope: Scope; binding: Binding }>();
  const pending: (Expression | (() => void))[] = [...library, ...forms].map(({ value }) => value);

  for (let node = pending.pop(); node; node = pending.pop()) {
    if (typeof node === 'function') {
      node();
    } else if (node.kind === 'letrec') {
      const scope: Scope = { mentioned: undefined };
      pending.push(node.body, () => (scope.mentioned = undefined));
      for (const binding of node.bindings) {
        owners.set(binding.variable, { scope, binding });
        pending.push(binding.value, () => mentions.set(binding, (scope.mentioned = new Set())));
      }
    } else {
      if (node.kind === 'set') assigned.add(node.variable);
      if (node.kind === 'set' || node.kind === 'reference') {
        const owner = owners.get(node.variable);
        owner?.scope.mentioned?.add(owner.binding);
      }
      for (const part of subexpressions(node)) pending.push(part);
    }
  }
  return { assigned, mentions };
}
