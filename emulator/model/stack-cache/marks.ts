import { STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { OBJECT_ALIGNMENT, POINTER_BIT } from '../../../hdl/processor/architecture/objects.ts';

const MARK_SHIFT = Math.log2(OBJECT_ALIGNMENT);

/** Whether a word, signed or not, points at an object in the stack cache. */
export function isStackPointer(value: number): boolean {
  return (value & POINTER_BIT) !== 0 && (value | 0) < 0;
}

/** One bit for each doubleword of the stack cache. Addresses outside the cache have none, and are ignored. */
export class Marks {
  readonly #bits: Uint8Array;

  /** `bits` has a byte for each. */
  constructor(bits: Uint8Array) {
    this.#bits = bits;
  }

  isStale(value: number): boolean {
    return isStackPointer(value) && this.#bits[indexOf(value)] === 1;
  }

  set(address: number): void {
    if ((address | 0) < 0) this.#bits[indexOf(address)] = 1;
  }

  clear(address: number, length: number): void {
    if ((address | 0) >= 0) return;
    const last = indexOf(address + length - 1);
    for (let i = indexOf(address); i <= last; i++) this.#bits[i] = 0;
  }
}

function indexOf(address: number): number {
  return (address & ~STACK_ADDRESS) >> MARK_SHIFT;
}
