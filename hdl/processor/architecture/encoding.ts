import { BRANCH_OPTIONS } from './conditions.ts';
import { BO, extract, fieldMask, fits, NB, place, RA, RB, RT, type Field } from './fields.ts';
import { INSTRUCTIONS, VARIANTS, type Definition, type Mnemonic, type Spelling } from './instructions.ts';

/** A row of the instruction table, with what follows from it. A word is this row's when `word & mask` is `bits & mask`. */
export interface Row extends Definition {
  readonly mnemonic: Mnemonic;
  /** Its place in `ROWS`. */
  readonly index: number;
  /** The fixed bits, unsigned. */
  readonly mask: number;
  /** The bits that select a variant. */
  readonly variantMask: number;
}

/** One variant of a row. */
export interface Opcode {
  readonly spelling: Spelling;
  readonly row: Row;
  /** The row's bits and the variant's. */
  readonly bits: number;
}

export const ROWS: readonly Row[] = Object.entries<Definition>(INSTRUCTIONS).map(([mnemonic, definition], index) => {
  const variantMask = Object.values<number>(VARIANTS[definition.variants]).reduce((all, bits) => all | bits);
  const free = definition.operands.reduce((all, field) => all | fieldMask(field), variantMask);
  const mask = ~(free | (definition.ignored ?? 0)) >>> 0;
  return { ...definition, mnemonic: mnemonic as Mnemonic, index, mask, variantMask };
});

export const OPCODES = Object.fromEntries(
  ROWS.flatMap((row) =>
    Object.entries<number>(VARIANTS[row.variants]).map(([suffix, bits]) => {
      const spelling = row.mnemonic + suffix;
      return [spelling, { spelling, row, bits: row.bits + bits }];
    }),
  ),
) as Readonly<Record<Spelling, Opcode>>;

/**
 * The word for an instruction. A branch's operand is its distance in bytes.
 * @throws RangeError for an operand out of range, or the wrong number of them.
 */
export function encode(spelling: Spelling, operands: readonly number[]): number {
  const { row, bits } = OPCODES[spelling];
  if (operands.length !== row.operands.length) {
    throw new RangeError(`${spelling} takes ${row.operands.length} operands, not ${operands.length}`);
  }
  let word = bits;
  for (let i = 0; i < operands.length; i++) {
    const field = row.operands[i];
    if (!fits(field, operands[i])) throw new RangeError(`${spelling}: ${describeRange(field)}, not ${operands[i]}`);
    word |= place(field, operands[i]);
  }
  return word >>> 0;
}

function describeRange({ name, inWords, min, max }: Field): string {
  return `${name} must be ${inWords ? 'a multiple of 4' : 'an integer'} from ${min} to ${max}`;
}

/** Says why the architecture leaves this combination of operands undefined, if it does. */
export function invalidForm(row: Row, word: number): string | undefined {
  if (row.access === 'update') {
    if (extract(RA, word) === 0) return 'an update form cannot have r0 as its base';
    const loadsBase = row.operands[0] === RT && extract(RT, word) === extract(RA, word);
    return loadsBase ? 'an update form cannot load its own base' : undefined;
  }
  const overwrites = (field: Field, count: number): boolean =>
    ((extract(field, word) - extract(RT, word)) & 31) < count;
  const clobbersAddress = 'a multiple load cannot overwrite its own address';
  switch (row.mnemonic) {
    case 'lmw':
      return overwrites(RA, 32 - extract(RT, word)) ? clobbersAddress : undefined;
    case 'lswi':
      return overwrites(RA, Math.ceil(extract(NB, word) / 4)) ? clobbersAddress : undefined;
    case 'lswx':
      return overwrites(RA, 1) || overwrites(RB, 1) ? clobbersAddress : undefined;
    case 'bcctr':
      return extract(BO, word) & BRANCH_OPTIONS.keepCount ? undefined : 'a branch to CTR cannot decrement it';
    default:
      return undefined;
  }
}
