import { ROWS, type Row } from './encoding.ts';
import { extract } from './fields.ts';
import { VARIANTS, type Spelling } from './instructions.ts';

export interface Decoded {
  readonly row: Row;
  readonly spelling: Spelling;
  /** In assembly order, as `encode` takes them. */
  readonly operands: readonly number[];
}

/** What `rowIndex` gives for a word that is no instruction: one past the last row. */
export const NO_ROW = ROWS.length;

/** The primary opcode and the place where an extended opcode would be, side by side. */
function keyOf(word: number): number {
  return ((word >>> 16) & 0xfc00) | ((word >>> 1) & 0x3ff);
}

const masks = Int32Array.from([...ROWS.map((row) => row.mask), 0]);
const patterns = Int32Array.from([...ROWS.map((row) => row.bits & row.mask), 0]);

/** For each key, the first row that it could belong to. The key alone tells all standard rows apart. */
const candidates = new Uint16Array(1 << 16).fill(NO_ROW);
for (const { index, bits, mask } of ROWS.toReversed()) {
  const first = keyOf(bits) & 0xfc00;
  for (let key = first; key < first + 0x400; key++) {
    if ((key & keyOf(mask)) === keyOf(bits)) candidates[key] = index;
  }
}

/** The index in `ROWS` of the row that `word` belongs to, or `NO_ROW`. Allocates nothing. */
export function rowIndex(word: number): number {
  let index = candidates[keyOf(word)];
  while ((word & masks[index]) !== patterns[index]) index++;
  return index;
}

export function decode(word: number): Decoded | undefined {
  const row = ROWS.at(rowIndex(word));
  if (row === undefined) return undefined;
  const [suffix] = Object.entries<number>(VARIANTS[row.variants]).find(
    ([, bits]) => bits === (word & row.variantMask),
  )!;
  const operands = row.operands.map((field) => extract(field, word));
  return { row, spelling: (row.mnemonic + suffix) as Spelling, operands };
}

/** The primary opcodes of the floating-point loads and stores, and of single and double arithmetic. */
const FLOATING_POINT_PRIMARY: readonly number[] = [48, 49, 50, 51, 52, 53, 54, 55, 59, 63];

/** The extended opcodes, under primary opcode 31, of the indexed floating-point loads and stores. */
const FLOATING_POINT_EXTENDED: readonly number[] = [535, 567, 599, 631, 663, 695, 727, 759, 983];

/** Whether a word belongs to the floating-point unit, which this processor lacks. */
export function isFloatingPoint(word: number): boolean {
  const opcode = word >>> 26;
  return opcode === 31
    ? FLOATING_POINT_EXTENDED.includes((word >>> 1) & 0x3ff)
    : FLOATING_POINT_PRIMARY.includes(opcode);
}
