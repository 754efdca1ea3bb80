/** Continuation frames, in the stack cache and in the heap, and the descriptors that make them parseable. */

/**
 * A frame in the stack cache, by byte offset from r1: the procedure's own return address, its slots, and at the top
 * the objects that it has allocated, oldest highest.
 */
export const STACK_FRAME = {
  returnAddress: 0,
  slots: 4,
  /** In a transparent frame of size 0: the address of the next older frame. */
  link: 4,
} as const;

/** A frame in the heap, an object tagged `other`: the next older frame or 0, where to resume this one, its slots. */
export const HEAP_FRAME = { next: 4, resume: 8, slots: 12 } as const;

/** What a caller does with a result (Baker §5I). It is read only when the result points into the frame being popped. */
export const EXPECTATIONS = { value: 0, nothing: 1, truth: 2, frame: 3 } as const;

export type Expectation = keyof typeof EXPECTATIONS;

/** The fields of the word that describes a frame at one place in the code. A place with no frame has the word 0. */
export const DESCRIPTOR = {
  expectationMask: 3,
  /** The frame only keeps objects alive for a tail call. It passes results on, and is dropped instead of spilled. */
  transparent: 4,
  /** The frame's size in bytes, in place. */
  sizeMask: 0x1ff8,
  /** How many slots to copy. */
  slotsShift: 13,
  slotsMask: 0x3ff,
  /** Bit n says that slot n holds garbage. Later slots have no bit, so compiled code clears them when they die. */
  deadShift: 23,
  deadBits: 9,
} as const;

export function slotCount(descriptor: number): number {
  return (descriptor >>> DESCRIPTOR.slotsShift) & DESCRIPTOR.slotsMask;
}

export interface FrameDescription {
  readonly bytes: number;
  /** The slots that hold live values. */
  readonly live: readonly number[];
  readonly expectation?: Expectation;
  readonly transparent?: boolean;
}

export function descriptor({ bytes, live, expectation = 'value', transparent = false }: FrameDescription): number {
  const slots = live.reduce((count, slot) => Math.max(count, slot + 1), 0);
  let dead = 0;
  for (let slot = 0; slot < Math.min(slots, DESCRIPTOR.deadBits); slot++) if (!live.includes(slot)) dead |= 1 << slot;
  const flags = EXPECTATIONS[expectation] | (transparent ? DESCRIPTOR.transparent : 0);
  return (flags | bytes | (slots << DESCRIPTOR.slotsShift) | (dead << DESCRIPTOR.deadShift)) >>> 0;
}
