/** Walks over the core tree that take no stack. */
import type { Expression, Variable } from '../syntax/core.ts';

export type Use = Extract<Expression, { kind: 'reference' | 'set' }>;

export function subexpressions(node: Expression): readonly Expression[] {
  switch (node.kind) {
    case 'constant':
    case 'reference':
      return [];
    case 'set':
      return [node.value];
    case 'if':
      return [node.test, node.then, node.else];
    case 'lambda':
      return node.clauses.map((clause) => clause.body);
    case 'let':
    case 'letrec':
      return [...node.bindings.map((binding) => binding.value), node.body];
    case 'begin':
      return node.body;
    case 'call':
      return [node.operator, ...node.operands];
    case 'primitive':
      return node.operands;
  }
}

/** The references to globals and assignments of them, from left to right, in the parts that `enter` gives. */
export function globalUses(root: Expression, enter = subexpressions): Use[] {
  const uses: Use[] = [];
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if ((node.kind === 'reference' || node.kind === 'set') && node.variable.scope === 'global') uses.push(node);
    const parts = enter(node);
    for (let i = parts.length - 1; i >= 0; i--) pending.push(parts[i]);
  }
  return uses;
}

export function globalsOf(root: Expression): Variable[] {
  return globalUses(root).map((use) => use.variable);
}
