import { isImmediate, type Node } from './node.ts';
import { flatten, mapCases, operandsOfStatement, type Statement } from './schedule.ts';

/** Keeps the time in proportion to the length of a long expression. */
const MOST_WAITING = 64;

const isHeld = (node: Node): boolean => !isImmediate(node) && node.kind.op !== 'state';

/**
 * Moves each store up to the last other statement that has its value in hand, or the makings of its value. A store
 * that waits for the end of its block costs a spill and a reload.
 */
export function hoistStores(statements: readonly Statement[]): Statement[] {
  const uses = new Map<Node, number>();
  for (const node of flatten(statements).flatMap(operandsOfStatement)) uses.set(node, (uses.get(node) ?? 0) + 1);

  function hoist(block: readonly Statement[]): Statement[] {
    const places: Statement[][] = [[]];
    /** The latest place at which each node is used or given a value. */
    const latest = new Map<Node, number>();
    /** The latest place at which the cycle may end. */
    let gate = 0;
    /** Computations that have only one user wait to go with it. */
    const waiting = new Map<Node, Statement[]>();

    function put(group: readonly Statement[], place: number): void {
      (places[place] ??= []).push(...group);
      for (const statement of flatten(group)) {
        if (statement.kind === 'stop' || statement.kind === 'exit') gate = place;
        const given = 'node' in statement ? [statement.node] : statement.kind === 'store' ? [statement.state] : [];
        for (const node of [...operandsOfStatement(statement), ...given]) {
          latest.set(node, Math.max(place, latest.get(node) ?? 0));
        }
      }
    }

    function take(operand: Node): Statement[] {
      const group = waiting.get(operand) ?? [];
      waiting.delete(operand);
      return group;
    }

    for (const statement of block) {
      const computed = statement.kind === 'compute' ? statement.node : undefined;
      if (computed?.kind.op === 'state') continue;
      const group = [...flatten([statement]).flatMap(operandsOfStatement).flatMap(take), mapCases(statement, hoist)];
      const isSingle = computed && uses.get(computed) === 1 && computed.kind.op !== 'read';
      const held = statement.kind === 'store' ? group.flatMap(operandsOfStatement).filter(isHeld) : [];
      if (isSingle && group.length < MOST_WAITING) waiting.set(computed, group);
      else if (statement.kind !== 'store' || held.length === 0) put(group, places.length);
      else put(group, Math.max(gate, ...[statement.state, ...held].map((node) => latest.get(node) ?? 0)));
    }
    return [...places, ...waiting.values()].flat();
  }

  return hoist(statements);
}
