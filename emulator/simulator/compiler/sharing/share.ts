/**
 * Gives one function to the pieces of a cycle that differ only in their addresses, as the instances of a component
 * do. Without that, the code of a large design overflows the host's instruction caches.
 */
import type { Node } from '../node.ts';
import type { Call, Statement } from '../schedule.ts';
import { type Action, operandsOf } from '../task.ts';
import { findPieces, type Piece, placesOf } from './pieces.ts';

/** Of all the copies together. Shared code is a sixth slower, so it pays only where the copies would crowd the caches. */
const LEAST_ACTIONS = 2000;
/** Addresses further apart than this are reached from different parameters. */
const NEAR_WORDS = 32;
/** More parameters than this would not be passed in the host's registers. */
const MOST_BASES = 5;

export interface Routine {
  readonly body: readonly Statement[];
  /** In rising order, the addresses that its parameters stand for in `body`. */
  readonly bases: readonly number[];
}

/** The index of the base from which an address is reached. */
export function baseFor(bases: readonly number[], address: number): number {
  return bases.findLastIndex((base) => base <= address);
}

export function shareRepeats(statements: readonly Statement[]): {
  statements: readonly Statement[];
  routines: Routine[];
} {
  const byShape = new Map<string, (Piece & Routine)[]>();
  for (const piece of findPieces(statements)) {
    const copy = { ...piece, body: piece.actions, bases: basesOf(piece) };
    const shape = shapeOf(copy);
    if (!byShape.get(shape)?.push(copy)) byShape.set(shape, [copy]);
  }
  const repeated = [...byShape.values()].filter(
    (copies) => (copies.length - 1) * copies[0].actions.length >= LEAST_ACTIONS && copies[0].bases.length <= MOST_BASES,
  );

  const replacements = new Map<Statement, Call[]>();
  for (const [routine, copies] of repeated.entries()) {
    for (const { actions, bases } of copies) {
      const stores = actions.flatMap((action) => (action.kind === 'store' ? action.state : []));
      for (const action of actions) replacements.set(action, []);
      replacements.set(actions.at(-1)!, [{ kind: 'call', routine, bases, stores }]);
    }
  }
  const rewrite = (block: readonly Statement[]): Statement[] =>
    block.flatMap((statement): Statement | Statement[] =>
      statement.kind === 'branch'
        ? { ...statement, cases: statement.cases.map(({ when, body }) => ({ when, body: rewrite(body) })) }
        : (replacements.get(statement) ?? statement),
    );
  return {
    statements: repeated.length > 0 ? rewrite(statements) : statements,
    routines: repeated.map(([first]) => first),
  };
}

function basesOf({ actions }: Piece): number[] {
  const addresses = actions
    .flatMap(placesOf)
    .map((place) => (typeof place === 'number' ? place : (place.kind as { address: number }).address))
    .sort((a, b) => a - b);
  return addresses.filter((address, i) => i === 0 || address - addresses[i - 1] > NEAR_WORDS);
}

/** Equal for two routines only if their code is the same. */
function shapeOf({ body, bases }: { body: readonly Action[]; bases: readonly number[] }): string {
  const numbers = new Map<Node, number>();
  const relative = (address: number): number[] => [baseFor(bases, address), address - bases[baseFor(bases, address)]];
  const name = (node: Node): string => {
    const { kind, width } = node;
    if (kind.op === 'state') return `@${relative(kind.address)}'${width}`;
    return kind.op === 'const' ? `${kind.value}'${width}` : `${numbers.get(node)}`;
  };
  const describe = ({ kind }: Node): unknown => {
    if (kind.op === 'read') return [relative(kind.column.base), kind.column.stride, kind.column.depth];
    return kind.op === 'choice' ? kind.op : kind;
  };
  const lines = body.map((action) => {
    const operands = operandsOf(action).map(name);
    if (action.kind !== 'compute') return [action.kind === 'store' && name(action.state), operands];
    numbers.set(action.node, numbers.size);
    return [describe(action.node), action.node.width, operands];
  });
  return JSON.stringify(lines);
}
