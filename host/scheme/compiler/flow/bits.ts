/** What is known of a value: some bits of its low byte and, in the byte above that, of its header's; then its record type. */
import { FIXNUM, POINTER_BIT } from '../../../../hdl/processor/architecture/objects.ts';

export interface Bits {
  readonly mask: number;
  readonly bits: number;
}

export const HEADER_SHIFT = 8;

/** The top half has the number of a record type that is defined at top level. */
export const RECORD_TYPE = { shift: 16, max: 0x7fff } as const;

export const UNKNOWN: Bits = { mask: 0, bits: 0 };
export const A_FIXNUM: Bits = { mask: FIXNUM.mask, bits: 0 };
export const NO_POINTER: Bits = { mask: POINTER_BIT, bits: 0 };

/** Whether a value of which `known` holds must match `pattern`, cannot, or might. */
export function decide(known: Bits, pattern: Bits): boolean | undefined {
  if ((known.bits ^ pattern.bits) & known.mask & pattern.mask) return false;
  return (pattern.mask & ~known.mask) === 0 ? true : undefined;
}

export function both(a: Bits, b: Bits): Bits {
  return { mask: a.mask | b.mask, bits: a.bits | b.bits };
}

export function either(a: Bits, b: Bits): Bits {
  const mask = a.mask & b.mask & ~(a.bits ^ b.bits);
  return { mask, bits: a.bits & mask };
}
