/** Puts the pieces of a clause in order, usual paths first, and adds the branches between them. */
import type { BranchCondition } from '../../../../hdl/processor/architecture/conditions.ts';
import { op } from '../../../assembler/mnemonics.ts';
import { label, type Label } from '../../../assembler/program.ts';
import type { Place } from '../tree/tree.ts';
import type { Code, Line } from './code.ts';

/** Straight-line code, and where it goes on. */
export interface Piece {
  readonly lines: Line[];
  cold: boolean;
  at: Place;
  branch?: { readonly condition: BranchCondition; readonly target: Piece };
  next?: Piece;
  label?: Label;
  shortcut?: Piece;
}

export interface ClauseCode {
  readonly hot: Line[];
  readonly cold: Line[];
}

const OPPOSITES = { lt: 'ge', ge: 'lt', gt: 'le', le: 'gt', eq: 'ne', ne: 'eq', so: 'ns', ns: 'so' } as const;

export function layOut(code: Code, pieces: readonly Piece[]): ClauseCode {
  findShortcuts(pieces);
  const kept = pieces.filter(({ shortcut }) => !shortcut);
  const parts = [kept.filter(({ cold }) => !cold), kept.filter(({ cold }) => cold)];
  for (const part of parts) part.forEach((piece, i) => addBranches(code, piece, part[i + 1]));
  const [hot, cold] = parts.map((part) => part.flatMap(({ label, lines }) => (label ? [label, ...lines] : lines)));
  return { hot, cold: cold.concat(code.asides) };
}

/** Finds the pieces that only lead on. One of an endless loop of them is kept. */
function findShortcuts(pieces: readonly Piece[]): void {
  for (const piece of pieces.slice(1).reverse()) {
    const { lines, branch, next } = piece;
    if (lines.length === 0 && !branch && next && destination(next) !== piece) piece.shortcut = destination(next);
  }
}

function destination(piece: Piece): Piece {
  while (piece.shortcut) piece = piece.shortcut;
  return piece;
}

function addBranches(code: Code, piece: Piece, following: Piece | undefined): void {
  const labelOf = (target: Piece): Label => (target.label ??= label());
  let next = piece.next && destination(piece.next);
  code.lines = piece.lines;
  code.at = piece.at;
  if (piece.branch) {
    let { condition } = piece.branch;
    let target = destination(piece.branch.target);
    if (target === following || (next!.cold && !target.cold && next !== following))
      [condition, target, next] = [OPPOSITES[condition], next!, target];
    code.emit(op[`b${condition}`](labelOf(target)));
  }
  if (next && next !== following) code.emit(op.b(labelOf(next)));
}
