import type { Node } from '../node.ts';
import { operandsOfStatement, type Statement } from '../schedule.ts';
import { type Action, operandsOf } from '../task.ts';

/** Some statements of one block that compute from registers and memories alone, and only store into registers. */
export interface Piece {
  readonly actions: readonly Action[];
}

/** Smaller than this, a piece costs less than a call. */
const LEAST_ACTIONS = 24;

/** A register, or the base of a column. */
type Place = Node | number;

const isTemporary = ({ kind }: Node): boolean => kind.op !== 'const' && kind.op !== 'state';

/** The pieces that could each be done all at once, in the place of their last statements. */
export function findPieces(statements: readonly Statement[]): Piece[] {
  const uses = new Map<Node, number>();
  countUses(statements, uses);
  const pieces: Piece[] = [];
  /** The first statement to have changed each place, on the path that is being walked. */
  const changed = new Map<Place, Statement>();

  function isClosed(actions: readonly Action[]): boolean {
    const [inside, members] = [new Map<Node, number>(), new Set<Statement>(actions)];
    countUses(actions, inside);
    const defined = new Set(actions.flatMap((action) => (action.kind === 'compute' ? action.node : [])));
    return (
      [...inside.keys()].every((node) => defined.has(node) || !isTemporary(node)) &&
      [...defined].every((node) => inside.get(node) === uses.get(node)) &&
      actions.flatMap(placesOf).every((place) => !changed.has(place) || members.has(changed.get(place)!))
    );
  }

  /** Returns the places that the block changes. Its sibling cases will not see those changes. */
  function walk(block: readonly Statement[]): Place[] {
    const [all, first]: Place[][] = [[], []];
    const byLast = new Map<Statement, Action[]>(connectedGroups(block, uses).map((group) => [group.at(-1)!, group]));
    for (const statement of block) {
      for (const place of changesOf(statement)) {
        all.push(place);
        if (!changed.has(place)) first.push(place);
        // A second change by something else must show too.
        if (!changed.has(place) || statement.kind === 'branch') changed.set(place, statement);
      }
      const actions = byLast.get(statement);
      if (actions && isClosed(actions)) pieces.push({ actions });
    }
    for (const place of first) changed.delete(place);
    return all;
  }

  function changesOf(statement: Statement): Place[] {
    if (statement.kind === 'branch') return statement.cases.flatMap(({ body }) => walk(body));
    return statement.kind === 'store'
      ? [statement.state]
      : statement.kind === 'write'
        ? [statement.write.column.base]
        : [];
  }

  walk(statements);
  return pieces;
}

function countUses(block: readonly Statement[], uses: Map<Node, number>): void {
  for (const statement of block) {
    for (const node of operandsOfStatement(statement)) uses.set(node, (uses.get(node) ?? 0) + 1);
    if (statement.kind === 'branch') for (const { body } of statement.cases) countUses(body, uses);
  }
}

/** The places that an action reads or stores. */
export function placesOf(action: Action): Place[] {
  const registers = [...operandsOf(action), ...(action.kind === 'store' ? [action.state] : [])];
  const columns = action.kind === 'compute' && action.node.kind.op === 'read' ? [action.node.kind.column.base] : [];
  return [...registers.filter(({ kind }) => kind.op === 'state'), ...columns];
}

/** Groups a block's stores, and the computations that serve only them, by the values and registers that they share. */
function connectedGroups(block: readonly Statement[], uses: ReadonlyMap<Node, number>): Action[][] {
  if (block.length < LEAST_ACTIONS) return [];
  const parents = new Map<Node, Node>();
  const usesWithin = new Map<Node, number>();
  const actions: { action: Action; node: Node }[] = [];
  for (const action of block.toReversed()) {
    if (action.kind !== 'store' && action.kind !== 'compute') continue;
    const node = action.kind === 'store' ? action.state : action.node;
    if (action.kind === 'compute' && !(isTemporary(node) && usesWithin.get(node) === uses.get(node))) continue;
    countUses([action], usesWithin);
    parents.set(node, node);
    actions.push({ action, node });
  }
  actions.reverse();
  const rootOf = (node: Node): Node => {
    for (let parent; (parent = parents.get(node)!) !== node; node = parent) parents.set(node, parents.get(parent)!);
    return node;
  };
  for (const { action, node } of actions) {
    for (const operand of operandsOf(action)) if (parents.has(operand)) parents.set(rootOf(operand), rootOf(node));
  }
  const groups = new Map<Node, Action[]>();
  for (const { action, node } of actions) {
    if (!groups.get(rootOf(node))?.push(action)) groups.set(rootOf(node), [action]);
  }
  return [...groups.values()].filter(({ length }) => length >= LEAST_ACTIONS);
}
