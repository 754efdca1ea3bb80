/** Puts the pieces of a clause in order, usual paths first, and adds the branches between them. */
import { op } from '../../../assembler/mnemonics.ts';
import { label, type Label } from '../../../assembler/program.ts';
import type { Code, Line } from './code.ts';
import { copyOf, type Piece } from './pieces.ts';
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
  let kept = reachable(pieces);
  const usual = kept.filter(({ cold }) => !cold);
  if (usual.filter((piece, i) => avoidJump(piece, usual, i)).length > 0) kept = reachable(kept);
  const parts = [kept.filter(({ cold }) => !cold), kept.filter(({ cold }) => cold)];
  const placed = new Set<Piece>();
  for (const part of parts) part.forEach((piece, i) => addBranches(code, piece, part[i + 1], placed));
  const [hot, cold] = parts.map(linesOf);
  for (const { asides } of kept) for (const line of asides) cold.push(line);
  schedule(hot);
  return { hot, cold };
}

function linesOf(pieces: readonly Piece[]): Line[] {
  const all: Line[] = [];
  for (const { label, lines } of pieces) {
    if (label) all.push(label);
    for (let i = 0; i < lines.length; i++) all.push(lines[i]);
  }
  return all;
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
    if (piece.branch) piece.branch.target = destination(piece.branch.target);
  }
}

function reachable(pieces: readonly Piece[]): Piece[] {
  const reached = new Set([pieces[0]]);
  for (const { branch, next } of reached) {
    if (branch) reached.add(branch.target);
    if (next) reached.add(next);
  }
  return pieces.filter((piece) => reached.has(piece));
}

/**
 * Replaces a jump by a copy of the code there, up to its first branch, if that closes a loop or leaves the clause.
 * A loop then ends with its test. Says whether it did.
 */
function avoidJump(piece: Piece, usual: readonly Piece[], index: number): boolean {
  const { branch, next } = piece;
  if (branch || !next || next.cold || next === usual[index + 1]) return false;
  const lines: Line[] = [];
  let last = next;
  for (; ; last = last.next) {
    if (last.cold || last.asides.length > 0 || lines.length + last.lines.length > MAX_COPIED) return false;
    lines.push(...copyOf(last).lines);
    if (last.branch || !last.next) break;
    if (last.lines.length === 0) return false;
  }
  if (last.branch && usual.includes(next, index + 1)) return false;
  Object.assign(piece, { lines: piece.lines.concat(lines), branch: last.branch, next: last.next, at: last.at });
  return true;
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
