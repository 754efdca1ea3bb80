/** The roles of the general registers in Scheme programs, as far as the microcode and the counters rely on them. */
export const REGISTERS = {
  /** Scratch. While a frame is being pushed it holds a copy of the link register. */
  scratch: 0,
  stack: 1,
  /** `MEMORY_MAP.statics`. */
  statics: 2,
  result: 3,
  /** Where a return that keeps its frame leaves the address of the caller's. */
  keeper: 18,
  /** Where the copier leaves the address of the first copy that may point into the stack. */
  unscanned: 18,
  /** Where the collector will resume. */
  resume: 26,
  /** The youngest of the frames that are in the heap, or 0. */
  continuation: 28,
  /** The address just above the stack cache. */
  stackBase: 29,
  heapLimit: 30,
  heapPointer: 31,
} as const;
