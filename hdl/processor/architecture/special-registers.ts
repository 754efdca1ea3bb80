import type { Owner } from './instructions.ts';

/** A register that `mfspr` and `mtspr` reach. Any other number, or a write to a read-only one, is illegal. */
export interface SpecialRegister {
  readonly number: number;
  readonly writable: boolean;
  readonly owner: Owner;
}

export const SPECIAL_REGISTERS = {
  xer: { number: 1, writable: true, owner: 'standard' },
  lr: { number: 8, writable: true, owner: 'standard' },
  ctr: { number: 9, writable: true, owner: 'standard' },
  /** The time base's lower and upper words, which are also the only two that `mftb` reads. */
  tbl: { number: 268, writable: false, owner: 'standard' },
  tbu: { number: 269, writable: false, owner: 'standard' },
  stackLimit: { number: 768, writable: true, owner: 'coprocessor' },
  stackBase: { number: 769, writable: true, owner: 'coprocessor' },
  // What an interrupt tells its handler. The first two have PowerPC's own numbers.
  srr0: { number: 26, writable: true, owner: 'coprocessor' },
  dar: { number: 19, writable: false, owner: 'coprocessor' },
  trapRegister: { number: 770, writable: false, owner: 'coprocessor' },
  trapValue: { number: 771, writable: false, owner: 'coprocessor' },
} as const satisfies Record<string, SpecialRegister>;

export type SpecialRegisterName = keyof typeof SPECIAL_REGISTERS;

/** The special registers of one owner. */
export type SpecialRegisterOf<O extends Owner> = {
  [N in SpecialRegisterName]: (typeof SPECIAL_REGISTERS)[N]['owner'] extends O ? N : never;
}[SpecialRegisterName];

const names = new Map<number, SpecialRegisterName>(
  Object.entries(SPECIAL_REGISTERS).map(([name, { number }]) => [number, name as SpecialRegisterName]),
);

export function specialRegisterName(number: number): SpecialRegisterName | undefined {
  return names.get(number);
}

/** XER's summary overflow, overflow, carry, and the byte count of `lswx` and `stswx`. Its other bits read as zero. */
export const XER_BITS = { so: 0x8000_0000, ov: 0x4000_0000, ca: 0x2000_0000, byteCount: 0x7f } as const;

export const XER_MASK = XER_BITS.so + XER_BITS.ov + XER_BITS.ca + XER_BITS.byteCount;
