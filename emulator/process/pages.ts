/** The pages of a guarded program: a byte of `PAGE` for each, as Linux would map them. */
import { PAGE, PAGE_BYTES, STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';

export const READ_AND_WRITE = PAGE.readable | PAGE.writable;

/** The number of the page that holds an address, and of the first that starts at or above one. */
export const pageOf = (address: number): number => Math.floor(address / PAGE_BYTES);
export const pageFrom = (address: number): number => Math.ceil(address / PAGE_BYTES);

/** The first of `length` bytes in main memory that lacks the right `needed`. */
export function firstForbidden(pages: Uint8Array, address: number, length: number, needed: number): number | undefined {
  if (address >= STACK_ADDRESS) return undefined;
  for (let page = pageOf(address); page < pageFrom(address + length); page++) {
    if (!(pages[page] & needed)) return Math.max(address, page * PAGE_BYTES);
  }
  return undefined;
}
