/** Chooses what fits in a column of so many rows. What matters now is drawn, and each run of the rest is one fold. */
import { valueAt, type Box, type Cell, type Value } from '../film.ts';

interface Extent {
  readonly address: number;
  readonly bytes: number;
}

export type Part = Extent & { readonly rows: number } & (
    | { readonly kind: 'cell'; readonly cell: Cell; readonly value: Value }
    | { readonly kind: 'box'; readonly box: Box; readonly parts: readonly Part[] }
    | { readonly kind: 'fold'; readonly boxes: readonly Box[] }
    | { readonly kind: 'pointer' }
  );

export interface Wishes {
  readonly cycle: number;
  /** The addresses to show, the most wanted first. */
  readonly urgent: readonly number[];
  /** Those to show if there is still room, after all that the urgent ones point at. */
  readonly spare: readonly number[];
}

const WORD_BYTES = 4;
const ROWS_IN_OBJECT = 6;
const ROWS_IN_FRAME = 16;

export const holds = ({ address, bytes }: Extent, wanted: number): boolean =>
  address <= wanted && wanted < address + bytes;

/** Of extents in order of address, the index of the one that holds an address, or -1. */
export function indexHolding(extents: readonly Extent[], wanted: number): number {
  let [low, high] = [0, extents.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (extents[middle].address <= wanted) low = middle + 1;
    else high = middle;
  }
  return low > 0 && holds(extents[low - 1], wanted) ? low - 1 : -1;
}

export function targetsIn(parts: readonly Part[]): number[] {
  return parts.flatMap((part) =>
    part.kind === 'box' ? targetsIn(part.parts) : part.kind === 'cell' ? (part.value.target ?? []) : [],
  );
}

const rowsOf = (parts: readonly Part[]): number => parts.reduce((sum, { rows }) => sum + rows, 0);

/** Puts parts in order of address, with a fold wherever more than padding lies between them or before `end`. */
function withFolds(parts: readonly Part[], boxes: readonly Box[], start?: number, end?: number): Part[] {
  const all: Part[] = [];
  let next = start;
  const foldTo = (address: number): void => {
    if (next === undefined || address <= next) return;
    const [from, bytes] = [next, address - next];
    const hidden = boxes.filter((box) => from <= box.address && box.address < address);
    all.push({ kind: 'fold', address: from, bytes, rows: 1, boxes: hidden });
  };
  for (const part of parts.toSorted((a, b) => a.address - b.address || a.bytes - b.bytes)) {
    foldTo(part.address);
    all.push(part);
    next = Math.max(next ?? 0, part.address + part.bytes);
  }
  if (end !== undefined) foldTo(end);
  return all;
}

/** `objects` are those that lie in it. */
function boxPart(box: Box, objects: readonly Box[], { cycle, urgent }: Wishes, room: number): Part {
  const { address, bytes, kind } = box;
  const cells = box.cells.flatMap((cell): Part[] => {
    const value = valueAt(cell.values, cycle);
    if (!value || objects.some((object) => holds(object, cell.address))) return [];
    // A word of a frame that nothing uses is not worth a row.
    const rows = kind === 'frame' && cell.values.values.every(({ role }) => role === 'garbage') ? 0 : 1;
    return [{ kind: 'cell', address: cell.address, bytes: WORD_BYTES, rows, cell, value }];
  });
  const candidates = [...objects.map((object) => boxPart(object, [], { cycle, urgent, spare: [] }, room)), ...cells];
  const rank = (part: Part): number => {
    const wanted = urgent.findIndex((each) => holds(part, each));
    if (part.address === address || part.rows === 0) return -1;
    return wanted >= 0 ? wanted : urgent.length + Number(part.kind === 'cell' && part.value.role === 'garbage');
  };
  // An object's last word may be padding, which has no cell.
  const padded = kind === 'object' && !cells.some((cell) => holds(cell, address + bytes - WORD_BYTES));
  const end = address + bytes - (padded ? WORD_BYTES : 0);
  const most = Math.min(room - 1, kind === 'frame' ? ROWS_IN_FRAME : ROWS_IN_OBJECT);
  const chosen: Part[] = [];
  for (const part of candidates.toSorted((a, b) => rank(a) - rank(b))) {
    if (rowsOf(withFolds([...chosen, part], [], address, end)) <= most) chosen.push(part);
  }
  const parts = withFolds(chosen, objects, address, end).filter(({ rows }) => rows > 0);
  return { kind: 'box', address, bytes, rows: rowsOf(parts) + (kind === 'word' ? 0 : 1), box, parts };
}

/** The boxes of a region: the outermost, in order of address, and the objects that lie in each of those. */
export interface Nested {
  readonly outer: readonly Box[];
  readonly inner: ReadonlyMap<Box, readonly Box[]>;
}

export function nest(boxes: readonly Box[]): Nested {
  const frames = boxes.filter(({ kind }) => kind === 'frame');
  const inner = new Map<Box, Box[]>();
  const outer = boxes.filter((box) => {
    const frame = box.kind === 'frame' ? undefined : frames[indexHolding(frames, box.address)];
    if (frame) inner.set(frame, [...(inner.get(frame) ?? []), box]);
    return !frame;
  });
  return { outer, inner };
}

/** How many boxes that do not fit are tried before the column counts as full. */
const TRIES = 6;

/**
 * `pointer` is where the column's register points. A `whole` column has a fold for all that it leaves out, and any other
 * only between what it shows.
 */
export function arrange(
  { outer, inner }: Nested,
  wishes: Wishes,
  room: number,
  pointer?: number,
  whole = false,
): Part[] {
  const last = outer.at(-1);
  const [start, end] = whole && last ? [outer[0].address, last.address + last.bytes] : [];
  const chosen: Part[] = pointer === undefined ? [] : [{ kind: 'pointer', address: pointer, bytes: 0, rows: 1 }];
  const tried = new Set<Box>();
  let misfits = 0;
  for (const queue of [[...wishes.urgent], [...wishes.spare]]) {
    for (const address of queue) {
      const box = outer[indexHolding(outer, address)];
      if (!box || tried.has(box) || misfits === TRIES) continue;
      tried.add(box);
      const part = boxPart(box, inner.get(box) ?? [], wishes, room - 3);
      if (rowsOf(withFolds([...chosen, part], [], start, end)) > room) {
        misfits++;
        continue;
      }
      chosen.push(part);
      queue.push(...targetsIn([part]));
    }
  }
  return withFolds(chosen, outer, start, end);
}
