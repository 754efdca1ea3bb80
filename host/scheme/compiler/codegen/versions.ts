/**
 * Makes the two versions that flow/assumptions.ts plans. They differ only in their tests, and have every value in the
 * same place, so a path can pass from one to the other between any two pieces.
 */
import type { Doubt } from '../flow/assumptions.ts';
import { copyOf, type Piece } from './pieces.ts';

/** Each piece that is not cold becomes its fast version. The general ones are copies, made where a path needs them. */
export function makeVersions(pieces: readonly Piece[]): readonly Piece[] {
  if (!pieces.some(({ fast }) => fast)) return pieces;
  const copies = new Map<Piece, Piece>();
  const unlinked: Piece[] = [];
  const originals = new Map(pieces.map((piece) => [piece, { ...piece }]));

  const link = (piece: Piece, isFast: boolean): void => {
    const version = (target: Piece, doubt: Doubt | undefined): Piece => {
      if (target.cold || !doubt || (isFast && doubt !== 'always')) return target;
      if (!copies.has(target)) {
        copies.set(target, { ...copyOf(originals.get(target)!), cold: piece.cold });
        unlinked.push(copies.get(target)!);
      }
      return copies.get(target)!;
    };
    const { branch, next, doubt } = piece;
    if (branch) piece.branch = { ...branch, target: version(branch.target, branch.doubt) };
    if (next) piece.next = version(next, doubt);
  };
  const linkCopies = (): void => {
    for (let copy = unlinked.pop(); copy; copy = unlinked.pop()) link(copy, false);
  };

  // A copy that a usual path reaches is the start of a loop's first turn, so these come first and are not cold.
  for (const piece of pieces) if (!piece.cold) link(quicken(piece), true);
  linkCopies();
  for (const piece of pieces) if (piece.cold) link(piece, false);
  linkCopies();
  return inOrder(pieces, copies);
}

function quicken(piece: Piece): Piece {
  const { fast, branch } = piece;
  if (fast) piece.lines = fast.lines;
  if (fast && !fast.branches) Object.assign(piece, { branch: undefined, next: branch!.target, doubt: branch!.doubt });
  return piece;
}

/** A run of copies goes just before the run of pieces that it copies. */
function inOrder(pieces: readonly Piece[], copies: ReadonlyMap<Piece, Piece>): Piece[] {
  const ordered: Piece[] = [];
  const rare: Piece[] = [];
  let run: Piece[] = [];
  for (const piece of pieces) {
    const copy = copies.get(piece);
    if (copy) (copy.cold ? rare : ordered).push(copy);
    run.push(piece);
    if (piece.cold || (copy && !copy.cold)) continue;
    for (const original of run) ordered.push(original);
    run = [];
  }
  return ordered.concat(run, rare);
}
