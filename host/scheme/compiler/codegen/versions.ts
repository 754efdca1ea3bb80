/**
 * Makes the versions that flow/assumptions.ts plans. They differ only in their tests, and have every value in the same
 * place, so a path can pass from one to another between any two pieces.
 */
import { VERSION, type Version } from '../flow/assumptions.ts';
import { copyOf, type Piece } from './pieces.ts';

type Copies = Map<Piece, Piece>;

/** Each piece that is not cold becomes its fast version. The others are copies, made where a path needs them. */
export function makeVersions(pieces: readonly Piece[]): readonly Piece[] {
  if (!pieces.some(({ fast }) => fast)) return pieces;
  const [firstTurn, general]: Copies[] = [new Map(), new Map()];
  const unlinked = pieces.map((piece): [Piece, Version] => [piece, piece.cold ? VERSION.GENERAL : VERSION.FAST]);

  const follow = (from: Version, target: Piece, doubt: Version | undefined): Piece => {
    if (target.cold || doubt === undefined || from < doubt) return target;
    const cold = from === VERSION.GENERAL;
    const copies = cold ? general : firstTurn;
    if (!copies.has(target)) {
      copies.set(target, { ...copyOf(target), cold });
      unlinked.push([copies.get(target)!, cold ? VERSION.GENERAL : VERSION.FIRST_TURN]);
    }
    return copies.get(target)!;
  };
  // No piece changes until every copy is made.
  const links: { readonly piece: Piece; readonly target: Piece | undefined; readonly next: Piece | undefined }[] = [];
  for (const [piece, version] of unlinked) {
    const { branch, next, doubt } = piece;
    const target = branch && follow(version, branch.target, branch.doubt);
    links.push({ piece, target, next: next && follow(version, next, doubt) });
  }
  for (const { piece, target, next } of links) {
    if (target) piece.branch!.target = target;
    piece.next = next;
  }
  for (const piece of pieces) if (!piece.cold) quicken(piece);
  return withFirstTurns(pieces, firstTurn).concat(pieces.flatMap((piece) => general.get(piece) ?? []));
}

function quicken(piece: Piece): void {
  const { fast, branch } = piece;
  if (fast) piece.lines = fast.lines;
  if (fast && !fast.branches) Object.assign(piece, { branch: undefined, next: branch!.target });
}

/** A run of copies goes just before the run of pieces that it copies. */
function withFirstTurns(pieces: readonly Piece[], copies: Copies): Piece[] {
  const ordered: Piece[] = [];
  let run: Piece[] = [];
  for (const piece of pieces) {
    const copy = copies.get(piece);
    run.push(piece);
    if (copy) ordered.push(copy);
    if (copy || piece.cold) continue;
    for (const original of run) ordered.push(original);
    run = [];
  }
  return ordered.concat(run);
}
