/** What an operand means, which decides how it is encoded and printed. */
export type FieldKind =
  | 'register'
  /** A register, except that 0 stands for the number zero. */
  | 'base'
  | 'number'
  /** A byte offset from the register in the next operand. */
  | 'displacement'
  /** A branch's distance in bytes, or its address in the absolute variants. */
  | 'target'
  | 'condition-field'
  | 'condition-bit'
  /** A special register's number, whose two halves the instruction holds swapped. */
  | 'special-register'
  /** From 1 to 32, with 32 held as 0. */
  | 'byte-count';

/** An operand's place in an instruction word. Bits count from the least significant, unlike in IBM's manuals. */
export interface Field {
  readonly name: string;
  readonly kind: FieldKind;
  readonly shift: number;
  readonly width: number;
  /** The operand's range. A field with a negative minimum is sign-extended. */
  readonly min: number;
  readonly max: number;
  /** The operand is a multiple of 4, held without its low two bits. */
  readonly inWords?: boolean;
}

function unsignedField(name: string, kind: FieldKind, shift: number, width: number): Field {
  return { name, kind, shift, width, min: 0, max: 2 ** width - 1 };
}

function signedField(name: string, kind: FieldKind, shift: number, width: number): Field {
  return { name, kind, shift, width, min: -(2 ** (width - 1)), max: 2 ** (width - 1) - 1 };
}

function wordsField(name: string, kind: FieldKind, width: number): Field {
  return { name, kind, shift: 2, width, min: -(2 ** (width + 1)), max: 2 ** (width + 1) - 4, inWords: true };
}

export const RT = unsignedField('RT', 'register', 21, 5);
export const RS = unsignedField('RS', 'register', 21, 5);
export const RA = unsignedField('RA', 'register', 16, 5);
export const RA0 = unsignedField('RA', 'base', 16, 5);
export const RB = unsignedField('RB', 'register', 11, 5);
export const SI = signedField('SI', 'number', 0, 16);
/** The upper half of a word, which people write both signed and unsigned. */
export const SI_HIGH: Field = { ...SI, max: 0xffff };
export const UI = unsignedField('UI', 'number', 0, 16);
export const D = signedField('D', 'displacement', 0, 16);
export const DS = wordsField('DS', 'displacement', 14);
export const SH = unsignedField('SH', 'number', 11, 5);
export const MB = unsignedField('MB', 'number', 6, 5);
export const ME = unsignedField('ME', 'number', 1, 5);
export const NB: Field = { name: 'NB', kind: 'byte-count', shift: 11, width: 5, min: 1, max: 32 };
export const BF = unsignedField('BF', 'condition-field', 23, 3);
export const BFA = unsignedField('BFA', 'condition-field', 18, 3);
export const BT = unsignedField('BT', 'condition-bit', 21, 5);
export const BA = unsignedField('BA', 'condition-bit', 16, 5);
export const BB = unsignedField('BB', 'condition-bit', 11, 5);
export const BO = unsignedField('BO', 'number', 21, 5);
export const BI = unsignedField('BI', 'condition-bit', 16, 5);
export const BD = wordsField('BD', 'target', 14);
export const LI = wordsField('LI', 'target', 24);
export const TO = unsignedField('TO', 'number', 21, 5);
export const FXM = unsignedField('FXM', 'number', 12, 8);
export const SPR = unsignedField('SPR', 'special-register', 11, 10);
export const UNIT_OPCODE = unsignedField('opcode', 'number', 1, 9);

/** The bits that select an instruction's variant: overflow, record, absolute address and link. */
export const OE = 0x400;
export const RC = 1;
export const AA = 2;
export const LK = 1;

/** The bits of a word that `field` occupies. */
export function fieldMask({ shift, width }: Field): number {
  return (((1 << width) - 1) << shift) >>> 0;
}

function swapHalves(number: number): number {
  return ((number & 31) << 5) | (number >>> 5);
}

/** The operand that `word` holds in `field`. */
export function extract(field: Field, word: number): number {
  const top = word << (32 - field.shift - field.width);
  const bits = field.min < 0 ? top >> (32 - field.width) : top >>> (32 - field.width);
  if (field.inWords) return bits * 4;
  if (field.kind === 'special-register') return swapHalves(bits);
  return field.kind === 'byte-count' && bits === 0 ? 32 : bits;
}

export function fits(field: Field, value: number): boolean {
  return Number.isInteger(value) && value >= field.min && value <= field.max && (!field.inWords || value % 4 === 0);
}

/** The bits that hold `value` in `field`, in position. The value must fit. */
export function place(field: Field, value: number): number {
  const bits = field.inWords ? value >> 2 : field.kind === 'special-register' ? swapHalves(value) : value;
  return ((bits & ((1 << field.width) - 1)) << field.shift) >>> 0;
}
