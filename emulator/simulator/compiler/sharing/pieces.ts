import { groupBy } from '../group-by.ts';
import type { Node } from '../node.ts';
import { flatten, operandsOfStatement, type Statement } from '../schedule.ts';

/** Some statements of one block that compute from registers and memories alone, and leave their results only there. */
export type Piece = readonly Statement[];

/** Smaller than this, a piece costs less than a call. */
const LEAST_STATEMENTS = 24;

/** A register, or the base of a column. */
type Place = Node | number;

const isTemporary = ({ kind }: Node): boolean => kind.op !== 'const' && kind.op !== 'state';

/** The pieces that could each be done all at once, in the place of their last statements. They may overlap. */
export function findPieces(statements: readonly Statement[]): Piece[] {
  const mentions = countMentions(flatten(statements));
  const pieces: Piece[] = [];
  /** The statements that have changed each place, on the path that is being walked. */
  const changers = new Map<Place, Statement[]>();

  function isClosed(piece: Piece): boolean {
    const [all, members] = [flatten(piece), new Set(piece)];
    return (
      all.length >= LEAST_STATEMENTS &&
      !piece.some(({ kind }) => kind === 'stop' || kind === 'exit') &&
      [...countMentions(all)].every(([node, count]) => count === mentions.get(node)) &&
      all.flatMap(placesOf).every((place) => changers.get(place)?.every((each) => members.has(each)) ?? true)
    );
  }

  /** A block's sibling cases will not see its changes. */
  function walk(block: readonly Statement[]): void {
    if (flatten(block).length < LEAST_STATEMENTS) return;
    const groups = [...branchingGroups(block), ...straightGroups(block, mentions)];
    const byLast = groupBy(groups, (group) => group.at(-1));
    const changed: Place[] = [];
    for (const statement of block) {
      if (statement.kind === 'branch') for (const { body } of statement.cases) walk(body);
      for (const place of flatten([statement]).flatMap(changesOf)) {
        if (!changers.get(place)?.push(statement)) changers.set(place, [statement]);
        changed.push(place);
      }
      pieces.push(...(byLast.get(statement) ?? []).filter(isClosed));
    }
    for (const place of changed) changers.get(place)!.pop();
  }

  walk(statements);
  return pieces;
}

/**
 * Each branch, with all that shares a value or a written memory with it, or stores what it stores: a whole state
 * machine, say.
 */
function branchingGroups(block: readonly Statement[]): Piece[] {
  const written = new Set(flatten(block).flatMap((each) => (each.kind === 'write' ? changesOf(each) : [])));
  const linksOf = (each: Statement): Place[] => [
    ...temporariesOf(each),
    ...changesOf(each),
    ...placesOf(each).filter((place) => written.has(place)),
  ];
  const groups = connected(block, (statement) => flatten([statement]).flatMap(linksOf));
  return groups.filter((group) => group.some(({ kind }) => kind === 'branch'));
}

/** The stores, with the computations that serve only them, grouped by the values and stored registers that they share. */
function straightGroups(block: readonly Statement[], mentions: ReadonlyMap<Node, number>): Piece[] {
  const later = new Map<Node, number>();
  const given = new Set<Node>();
  const members = block.toReversed().filter((statement) => {
    if (statement.kind === 'store') given.add(statement.state);
    else if (statement.kind === 'compute' && later.get(statement.node) === mentions.get(statement.node)! - 1) {
      given.add(statement.node);
    } else return false;
    countMentions([statement], later);
    return true;
  });
  return connected(members.reverse(), (statement) => [
    ...operandsOfStatement(statement).filter((node) => given.has(node)),
    ...(statement.kind === 'compute' ? [statement.node] : changesOf(statement)),
  ]);
}

/** Two statements with a link in common are in one group. Each group keeps their order. */
function connected(statements: readonly Statement[], linksOf: (statement: Statement) => Place[]): Piece[] {
  const parents = statements.map((_, i) => i);
  const rootOf = (i: number): number => {
    while (parents[i] !== i) i = parents[i] = parents[parents[i]];
    return i;
  };
  const owners = new Map<Place, number>();
  for (const [i, statement] of statements.entries()) {
    for (const link of linksOf(statement)) {
      parents[rootOf(owners.get(link) ?? i)] = rootOf(i);
      owners.set(link, i);
    }
  }
  return [...groupBy(statements, (_, i) => rootOf(i)).values()];
}

function countMentions(statements: readonly Statement[], counts = new Map<Node, number>()): Map<Node, number> {
  for (const node of statements.flatMap(temporariesOf)) counts.set(node, (counts.get(node) ?? 0) + 1);
  return counts;
}

// These three leave out the statements inside a branch.

function temporariesOf(statement: Statement): Node[] {
  const given = statement.kind === 'compute' || statement.kind === 'assign' ? [statement.node] : [];
  return [...operandsOfStatement(statement), ...given].filter(isTemporary);
}

function changesOf(statement: Statement): Place[] {
  if (statement.kind === 'write') return [statement.write.column.base];
  return statement.kind === 'store' ? [statement.state] : [];
}

export function placesOf(statement: Statement): Place[] {
  const kind = statement.kind === 'compute' ? statement.node.kind : undefined;
  const registers = operandsOfStatement(statement).filter((node) => node.kind.op === 'state');
  return [...registers, ...changesOf(statement), ...(kind?.op === 'read' ? [kind.column.base] : [])];
}
