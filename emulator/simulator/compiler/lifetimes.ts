import type { Node } from './node.ts';
import { operandsOfStatement, type Statement } from './schedule.ts';

export interface Lifetimes {
  /** The registers that are read after they may have been stored. Any other is loaded wherever it is used. */
  readonly copied: ReadonlySet<Node>;
  /**
   * For each node that is certainly computed before all its uses, the last statement to use it, after which its local
   * is free. Any other node keeps a local to itself, so that it reads as zero in a cycle that skips it.
   */
  readonly lastUse: ReadonlyMap<Node, Statement>;
}

export function findLifetimes(statements: readonly Statement[]): Lifetimes {
  const copied = new Set<Node>();
  const lastUse = new Map<Node, Statement>();
  const stored = new Set<Node>();
  const inScope = new Set<Node>();

  function use(node: Node, statement: Statement): void {
    if (stored.has(node)) copied.add(node);
    if (inScope.has(node)) lastUse.set(node, statement);
    else lastUse.delete(node);
  }

  /** Returns the registers that the block is the first to store. */
  function walk(block: readonly Statement[]): Node[] {
    const defined: Node[] = [];
    const stores: Node[] = [];
    const store = (state: Node): void => {
      if (!stored.has(state)) stores.push(state);
      stored.add(state);
    };
    for (const statement of block) {
      if (statement.kind === 'branch') {
        use(statement.decision.selector, statement);
        // One case never sees the stores of another.
        const inner = statement.cases.flatMap(({ body }) => walk(body).filter((state) => stored.delete(state)));
        inner.forEach(store);
        continue;
      }
      for (const operand of operandsOfStatement(statement)) use(operand, statement);
      if (statement.kind === 'call') statement.stores.forEach(store);
      if (statement.kind === 'store') store(statement.state);
      if (statement.kind === 'compute') {
        defined.push(statement.node);
        inScope.add(statement.node);
      }
    }
    for (const node of defined) inScope.delete(node);
    return stores;
  }

  walk(statements);
  return { copied, lastUse };
}
