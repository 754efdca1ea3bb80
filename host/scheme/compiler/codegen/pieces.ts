/** The instructions of a clause, before they are put in order. */
import type { BranchCondition } from '../../../../hdl/processor/architecture/conditions.ts';
import { label, type Label } from '../../../assembler/program.ts';
import type { Version } from '../flow/assumptions.ts';
import type { Place } from '../tree/tree.ts';
import type { Line } from './code.ts';

/** Straight-line code, and where it goes on. */
export interface Piece {
  lines: Line[];
  /** The slow paths of its checks. Only they and `lines` refer to the labels in either. */
  readonly asides: Line[];
  cold: boolean;
  at: Place;
  branch?: { readonly condition: BranchCondition; target: Piece; readonly doubt?: Version };
  next?: Piece;
  /** Of the way to `next`. */
  doubt?: Version;
  /** Its fast version, if that tests less. Unless it `branches`, it always goes to the branch's target. */
  fast?: { readonly lines: Line[]; readonly branches: boolean };
  label?: Label;
}

export function newPiece(cold: boolean): Piece {
  // Pieces are many, and V8 handles them faster if all have one shape.
  const none = undefined;
  return { lines: [], asides: [], cold, at: none, branch: none, next: none, doubt: none, fast: none, label: none };
}

/** The same code with labels of its own. */
export function copyOf(piece: Piece): Piece {
  const labels = new Map<unknown, Label>();
  for (const line of piece.lines.concat(piece.asides)) if (line.kind === 'label') labels.set(line, label());
  const copy = (line: Line): Line => {
    if (line.kind === 'label') return labels.get(line)!;
    if (labels.size === 0) return line;
    const site = line.notes?.siteAfter;
    const alternative = labels.get(site?.alternative);
    return {
      ...line,
      operands: line.operands.map((operand) => labels.get(operand) ?? operand),
      notes: alternative ? { ...line.notes, siteAfter: { ...site!, alternative } } : line.notes,
    };
  };
  return {
    ...piece,
    branch: piece.branch && { ...piece.branch },
    lines: piece.lines.map(copy),
    asides: piece.asides.map(copy),
  };
}
