/** Puts the pieces of a clause in order, usual paths first, and adds the branches between them. */
import { op } from '../../../assembler/mnemonics.ts';
import { label, type Label } from '../../../assembler/program.ts';
import type { Code, Line } from './code.ts';
import { copyOf, successors, type Piece } from './pieces.ts';
import { schedule } from './schedule.ts';

export interface ClauseCode {
  readonly hot: Line[];
  readonly cold: Line[];
}

const OPPOSITES = { lt: 'ge', ge: 'lt', gt: 'le', le: 'gt', eq: 'ne', ne: 'eq', so: 'ns', ns: 'so' } as const;

/** No more instructions than this are copied to save a jump. */
const MAX_COPIED = 6;

export function layOut(code: Code, pieces: readonly Piece[]): ClauseCode {
  takeShortcuts(pieces);
  const hotPieces = reachable(pieces).filter(({ cold }) => !cold);
  const order = new Map(hotPieces.map((piece, i) => [piece, i]));
  for (const piece of hotPieces) avoidJump(piece, order);
  const kept = reachable(pieces);
  const parts = [kept.filter(({ cold }) => !cold), kept.filter(({ cold }) => cold)];
  const placed = new Set<Piece>();
  for (const part of parts) part.forEach((piece, i) => addBranches(code, piece, part[i + 1], placed));
  const [hot, cold] = parts.map((part) => part.flatMap(({ label, lines }) => (label ? [label, ...lines] : lines)));
  schedule(hot);
  return { hot, cold: cold.concat(kept.flatMap(({ asides }) => asides)) };
}

/** Goes straight past the pieces that only lead on. One of an endless loop of them is kept. */
function takeShortcuts(pieces: readonly Piece[]): void {
  const shortcuts = new Map<Piece, Piece>();
  const destination = (piece: Piece): Piece => {
    while (shortcuts.has(piece)) piece = shortcuts.get(piece)!;
    return piece;
  };
  for (const piece of pieces.toReversed()) {
    const { lines, branch, next } = piece;
    if (lines.length === 0 && !branch && next && destination(next) !== piece) shortcuts.set(piece, destination(next));
  }
  for (const piece of pieces) {
    piece.next &&= destination(piece.next);
    piece.branch &&= { ...piece.branch, target: destination(piece.branch.target) };
  }
}

function reachable(pieces: readonly Piece[]): Piece[] {
  const reached = new Set([pieces[0]]);
  for (const piece of reached) for (const other of successors(piece)) reached.add(other);
  return pieces.filter((piece) => reached.has(piece));
}

/**
 * Replaces a jump by a copy of the code there, up to its first branch, if that closes a loop or leaves the clause.
 * A loop then ends with its test.
 */
function avoidJump(piece: Piece, order: ReadonlyMap<Piece, number>): void {
  const { branch, next } = piece;
  if (branch || !next || next.cold || order.get(next) === order.get(piece)! + 1) return;
  const lines: Line[] = [];
  let last = next;
  for (; ; last = last.next) {
    if (last.cold || last.asides.length > 0 || lines.length + last.lines.length > MAX_COPIED) return;
    lines.push(...copyOf(last).lines);
    if (last.branch || !last.next) break;
    if (last.lines.length === 0) return;
  }
  if (last.branch && order.get(next)! > order.get(piece)!) return;
  Object.assign(piece, { lines: piece.lines.concat(lines), branch: last.branch, next: last.next, at: last.at });
}

function addBranches(code: Code, piece: Piece, following: Piece | undefined, placed: Set<Piece>): void {
  placed.add(piece);
  const labelOf = (target: Piece): Label => (target.label ??= label());
  let { next } = piece;
  code.lines = piece.lines;
  code.at = piece.at;
  if (piece.branch) {
    let { condition, target } = piece.branch;
    // If neither way follows, the branch is for one that goes back, or else for the rare one: both are predicted.
    const merit = (way: Piece): number =>
      way === following ? 0 : placed.has(way) && !piece.cold ? 3 : way.cold ? 2 : 1;
    if (merit(next!) > merit(target)) [condition, target, next] = [OPPOSITES[condition], next!, target];
    code.emit(op[`b${condition}`](labelOf(target)));
  }
  if (next && next !== following) code.emit(op.b(labelOf(next)));
}
