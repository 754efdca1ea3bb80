import type { Node } from './node.ts';
import { operandsOfStatement, type Statement } from './schedule.ts';

/**
 * For each value that is certainly computed before all its uses, the last statement to use it, after which its local
 * is free. Any other keeps a local to itself, so that it reads as zero in a cycle that skips it.
 */
export function findLastUses(statements: readonly Statement[]): ReadonlyMap<Node, Statement> {
  const lastUse = new Map<Node, Statement>();
  const inScope = new Set<Node>();

  function walk(block: readonly Statement[]): void {
    const defined: Node[] = [];
    for (const statement of block) {
      for (const operand of operandsOfStatement(statement)) {
        if (inScope.has(operand)) lastUse.set(operand, statement);
        else lastUse.delete(operand);
      }
      if (statement.kind === 'branch') for (const { body } of statement.cases) walk(body);
      if (statement.kind === 'compute' && statement.node.kind.op !== 'state') {
        defined.push(statement.node);
        inScope.add(statement.node);
      }
    }
    for (const node of defined) inScope.delete(node);
  }

  walk(statements);
  return lastUse;
}
