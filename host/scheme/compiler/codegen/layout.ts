/** Puts the pieces of a clause in order, usual paths first, and adds the branches between them. */
import { op } from '../../../assembler/mnemonics.ts';
import { label, type Label } from '../../../assembler/program.ts';
import type { Code, Line } from './code.ts';
import { successors, type Piece } from './pieces.ts';

export interface ClauseCode {
  readonly hot: Line[];
  readonly cold: Line[];
}

const OPPOSITES = { lt: 'ge', ge: 'lt', gt: 'le', le: 'gt', eq: 'ne', ne: 'eq', so: 'ns', ns: 'so' } as const;

export function layOut(code: Code, pieces: readonly Piece[]): ClauseCode {
  takeShortcuts(pieces);
  const kept = reachable(pieces);
  const parts = [kept.filter(({ cold }) => !cold), kept.filter(({ cold }) => cold)];
  for (const part of parts) part.forEach((piece, i) => addBranches(code, piece, part[i + 1]));
  const [hot, cold] = parts.map((part) => part.flatMap(({ label, lines }) => (label ? [label, ...lines] : lines)));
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

function addBranches(code: Code, piece: Piece, following: Piece | undefined): void {
  const labelOf = (target: Piece): Label => (target.label ??= label());
  let { next } = piece;
  code.lines = piece.lines;
  code.at = piece.at;
  if (piece.branch) {
    let { condition, target } = piece.branch;
    if (target === following || (next!.cold && !target.cold && next !== following))
      [condition, target, next] = [OPPOSITES[condition], next!, target];
    code.emit(op[`b${condition}`](labelOf(target)));
  }
  if (next && next !== following) code.emit(op.b(labelOf(next)));
}
