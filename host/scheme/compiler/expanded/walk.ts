/** Walks over the expanded tree that take no stack. */
import type { Datum } from '../data/datum.ts';
import type { Expression, Variable } from './expressions.ts';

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

/** A pair or vector is also `shared` if there are two ways to it, as there are to some part of any cycle. */
export type LiteralKind = Datum['kind'] | 'shared';

/** The kinds of the constants, and of all their parts. */
export function literalKinds(roots: readonly Expression[]): Set<LiteralKind> {
  const data = new Set<Datum>();
  const pending = [...roots];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.kind === 'constant') data.add(node.value);
    for (const part of subexpressions(node)) pending.push(part);
  }
  const kinds = new Set<LiteralKind>();
  for (const datum of data) {
    kinds.add(datum.kind);
    for (const part of datum.kind === 'pair' ? [datum.car, datum.cdr] : datum.kind === 'vector' ? datum.items : []) {
      if ((part.kind === 'pair' || part.kind === 'vector') && data.has(part)) kinds.add('shared');
      data.add(part);
    }
  }
  return kinds;
}
