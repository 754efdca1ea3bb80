/** Which addresses exist, and what a word points at. */
import { PAGE_BYTES, STACK_ADDRESS } from '../architecture/memory-map.ts';
import { POINTER_BIT } from '../architecture/objects.ts';
import { all, not, type Bit, type UInt } from '../../language/index.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import type { Word } from './ports.ts';

export function inMainMemory({ memoryBytes }: SystemParameters, address: Word): Bit {
  return all(not(isBelow(address, PAGE_BYTES)), isBelow(address, memoryBytes));
}

/** Yosys builds a carry chain for any `lt`, where a power of two needs only a test for zeros. */
function isBelow(address: Word, bound: number): Bit {
  const bits = Math.log2(bound);
  return Number.isInteger(bits) ? address.shr(bits).isZero() : address.lt(bound);
}

export function inStack({ stackCacheBytes }: SystemParameters, address: Word): Bit {
  return address.and(-stackCacheBytes).eq(STACK_ADDRESS);
}

/** Which of the stack's pieces of `unitBytes` holds an address. */
export function stackIndex({ stackCacheBytes }: SystemParameters, address: Word, unitBytes: number): UInt {
  return address.bits(Math.log2(stackCacheBytes) - 1, Math.log2(unitBytes));
}

export function isStackPointer(value: Word): Bit {
  return all(value.msb(), value.and(POINTER_BIT).orReduce());
}
