import type { Node } from './node.ts';
import { operandsOfStatement, type Statement } from './schedule.ts';

interface Uses {
  readonly reads: ReadonlySet<Node>;
  readonly stores: ReadonlySet<Node>;
}

const isState = ({ kind }: Node): boolean => kind.op === 'state';

/**
 * A register is loaded wherever it is used, unless it may have been stored by then. For that case this puts a `compute`
 * of it, which keeps a copy for the rest of its block, as late and under as many branches as it can. The result has no
 * other `compute` of a register.
 */
export function placeCopies(statements: readonly Statement[]): Statement[] {
  const known = new Map<Statement, Uses>();

  function usesOf(statement: Statement): Uses {
    if (known.has(statement)) return known.get(statement)!;
    const reads = new Set(operandsOfStatement(statement).filter(isState));
    const stores = new Set('stores' in statement ? statement.stores : []);
    if (statement.kind === 'store') stores.add(statement.state);
    for (const inner of statement.kind === 'branch' ? statement.cases.flatMap(({ body }) => body) : []) {
      for (const state of usesOf(inner).reads) reads.add(state);
      for (const state of usesOf(inner).stores) stores.add(state);
    }
    known.set(statement, { reads, stores });
    return { reads, stores };
  }

  const copied = new Set<Node>();

  function place(block: readonly Statement[]): Statement[] {
    const lastRead = new Map<Node, number>();
    for (const [i, statement] of block.entries()) for (const state of usesOf(statement).reads) lastRead.set(state, i);
    const placed: Statement[] = [];
    const copiedHere: Node[] = [];
    for (const [i, statement] of block.entries()) {
      if (statement.kind === 'compute' && isState(statement.node)) continue;
      for (const node of usesOf(statement).stores) {
        if (copied.has(node) || (lastRead.get(node) ?? 0) <= i) continue;
        copied.add(node);
        copiedHere.push(node);
        placed.push({ kind: 'compute', node });
      }
      if (statement.kind !== 'branch') placed.push(statement);
      else {
        const cases = statement.cases
          .map((each) => ({ ...each, body: place(each.body) }))
          .filter(({ body }) => body.length > 0);
        if (cases.length > 0) placed.push({ ...statement, cases });
      }
    }
    for (const node of copiedHere) copied.delete(node);
    return placed;
  }

  return place(statements);
}
