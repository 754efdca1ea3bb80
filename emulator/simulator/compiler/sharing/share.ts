/**
 * Gives one function to the pieces of a cycle that differ only in their addresses and a few constants, as the instances
 * of a component do. Without that, the code of a large design overflows the host's instruction caches.
 */
import type { Storage } from '../../storage.ts';
import { groupBy } from '../group-by.ts';
import { type Node, valueOf } from '../node.ts';
import { type Call, flatten, type Statement, storesOf } from '../schedule.ts';
import { findPieces, type Piece } from './pieces.ts';
import { type Shape, shapeOf } from './shape.ts';

/** Of all the copies together. Shared code is slower, so it pays only where they would crowd the caches. */
const LEAST_STATEMENTS = 2000;

/** It does its body once for each row, between two addresses, of a table that says how the copies differ. */
export interface Routine {
  /** That of the first copy. */
  readonly body: readonly Statement[];
  readonly bases: readonly number[];
  /** What each word of a row stands for: the byte address of one of `bases`, or the value of a constant. */
  readonly columns: readonly (number | Node)[];
}

type Copy = Shape & { readonly piece: Piece };

export function shareRepeats(
  statements: readonly Statement[],
  storage: Storage,
): { statements: readonly Statement[]; routines: Routine[] } {
  const routines: Routine[] = [];
  const replacements = new Map<Statement, Call[]>();
  const taken = new Set<Statement>();
  for (const alike of repeatedPieces(statements)) {
    const copies = alike.filter(({ piece }) => !flatten(piece).some((statement) => taken.has(statement)));
    if (!isWorthSharing(copies.map(({ piece }) => piece))) continue;
    const [{ piece: body, bases, constants }] = copies;
    const rows = copies.map((copy) => [
      ...copy.bases.map((base) => 4 * base),
      ...copy.constants.map((node) => Number(valueOf(node))),
    ]);
    const differs = (_: unknown, column: number): boolean => rows.some((row) => row[column] !== rows[0][column]);
    const columns = [...bases, ...constants].filter(differs);
    const table = storage.intern(rows.flatMap((row) => row.filter(differs)));
    if (table === undefined || columns.length === 0) continue;
    for (const [i, { piece }] of copies.entries()) {
      for (const statement of flatten(piece)) taken.add(statement);
      for (const statement of piece) replacements.set(statement, []);
      const stores = piece.flatMap(storesOf);
      const [from, to] = [i, i + 1].map((row) => table + row * columns.length);
      replacements.set(piece.at(-1)!, [{ kind: 'call', routine: routines.length, from, to, stores }]);
    }
    routines.push({ body, bases, columns });
  }
  return { statements: routines.length > 0 ? rewrite(statements, replacements) : statements, routines };
}

function isWorthSharing(pieces: readonly Piece[]): boolean {
  return pieces.length > 1 && (pieces.length - 1) * flatten(pieces[0]).length >= LEAST_STATEMENTS;
}

/** The sets of pieces that are alike. Pieces overlap, so the largest come first. */
function repeatedPieces(statements: readonly Statement[]): Copy[][] {
  const all = flatten(statements);
  // The search takes time, and a design this small hardly crowds the caches. Each copy has an effect of its own.
  const effects = all.filter(({ kind }) => kind === 'store' || kind === 'write');
  if (all.length < 2 * LEAST_STATEMENTS || effects.length < 2) return [];
  const bySize = groupBy(findPieces(statements), (piece) => flatten(piece).length);
  return [...bySize]
    .filter(([, pieces]) => isWorthSharing(pieces))
    .sort(([a], [b]) => b - a)
    .flatMap(([, pieces]) => {
      const copies = pieces.map((piece) => ({ ...shapeOf(piece), piece }));
      return [...groupBy(copies, ({ key }) => key).values()];
    });
}

/** Calls for neighbouring rows become one, so that the routine loops. */
function rewrite(block: readonly Statement[], replacements: ReadonlyMap<Statement, Call[]>): Statement[] {
  const result: Statement[] = [];
  for (const statement of block.flatMap((each): Statement | Statement[] => replacements.get(each) ?? each)) {
    const last = result.at(-1);
    if (statement.kind === 'branch') {
      const cases = statement.cases.map((each) => ({ ...each, body: rewrite(each.body, replacements) }));
      result.push({ ...statement, cases });
    } else if (statement.kind === 'call' && last?.kind === 'call' && follows(last, statement)) {
      result[result.length - 1] = { ...last, to: statement.to, stores: last.stores.concat(statement.stores) };
    } else result.push(statement);
  }
  return result;
}

function follows(first: Call, second: Call): boolean {
  return first.routine === second.routine && first.to === second.from;
}
