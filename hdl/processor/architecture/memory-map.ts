/** Where things lie in a Scheme program's address space. */

/**
 * The stack cache starts here. As signed numbers these are the lowest addresses of all, so Baker's "older" is "greater",
 * and the sign of a pointer says whether it points into the stack.
 */
export const STACK_ADDRESS = 0x8000_0000;

/** Linux's page size. The first page is never mapped, so that a null pointer is a wild address. */
export const PAGE_BYTES = 4096;

/** What a guarded program may do with a page. */
export const PAGE = { readable: 1, writable: 2 } as const;

/** Only the host can reach this address. From it on lies a byte of `PAGE` for each page of a guarded program. */
export const PAGE_TABLE = 0xc000_0000;

export const STACK_CACHE_BYTES = { min: 256, max: 2 ** 20 } as const;

export const MEMORY_MAP = {
  /** Static objects that hold no pointer to the heap grow down from `statics` to here. */
  constants: 0x0001_0000,
  /** Global variables and other static roots grow up from here. */
  statics: 0x0200_0000,
  text: 0x0400_0000,
  heap: 0x0a00_0000,
  /** Clear of the addresses that Linux and qemu-ppc keep for themselves. */
  heapEnd: 0x3a00_0000,
} as const;

/**
 * Two tables run parallel to the text, at these distances from it. For each address at which code can resume, one has
 * the frame's descriptor, and the other a word whose bit n says that rn holds a live value. No instruction has to jump
 * over them, and only a trap reads them.
 */
export const TABLE_OFFSETS = { frames: 0x0200_0000, registers: 0x0400_0000 } as const;

export const VECTOR_BYTES = 0x10;

const vector = (index: number): number => MEMORY_MAP.text + index * VECTOR_BYTES;

/** The runtime's fixed entry points. */
export const VECTORS = {
  /** The return address of the oldest frame in the cache. Without the underflow unit, returning here refills. */
  bottom: vector(0),
  /** Microcode that leaves the heap over its limit goes on here, with the address to resume in `REGISTERS.resume`. */
  collect: vector(1),
  // Interrupts, where the hardware has checks and no sequencer.
  eviction: vector(2),
  result: vector(3),
  forwarding: vector(4),
  overflow: vector(5),
  underflow: vector(6),
  /** The copier leaves the rest of a trap to software: a scan from `REGISTERS.unscanned`, and the heap's limit. */
  scan: vector(7),
  heap: vector(8),
} as const;
