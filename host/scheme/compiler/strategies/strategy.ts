/** Objects start in the heap, in their maker's frame (Baker 1992), or on a stack that only grows (Baker 1995). */
export type Placement = 'heap' | 'frame' | 'nursery';

export interface ExtraMemory {
  /** Bytes for the strategy's own use, at `HEAP.area`. */
  readonly area?: number;
  /** Bytes that a collection may move from there into the heap. */
  readonly promoted?: number;
}

/**
 * A way to represent continuations. Its calling sequence is in codegen/sequences. Capture, throw and the collector's
 * view of frames are in its runtime, which defines what docs/strategies.md lists.
 */
export interface Strategy {
  /** Its files in host/scheme/target/runtime. */
  readonly runtime: readonly string[];
  /** The checks that it makes and that the coprocessor can make for it. */
  readonly checks: readonly ('overflow' | 'tro' | 'underflow')[];
  /** What `--alloc lazy` means, if it has a lazy form. */
  readonly lazy?: Exclude<Placement, 'heap'>;
  /** Whether the microcode's routines are its handlers. */
  readonly microcode?: true;
  /**
   * Whether it works with the generational collector. Its frames in the heap must never change, it may keep none in an
   * area that only a full collection can trace, and it must leave `RUNTIME_WORDS.strategy` to the collector.
   */
  readonly generational?: true;
  /** Whether one frame serves all of a procedure's calls. If a capture shares frames, each call needs its own. */
  readonly reusesFrames: boolean;
  /** Whether a frame must fit in `--stack-cache`. */
  readonly boundsFrames: boolean;
  /** Whether the stack is a segment of the heap, with `--stack-cache` bytes and room for one frame more. */
  readonly runsInHeap?: true;
  /** For `cond-expand`, where shared code must know what its runtime does. */
  readonly features?: readonly ('marked-links' | 'one-shot-segments' | 'exchangeable-hooks' | 'binding-frames')[];

  memory?(target: { readonly alloc: 'lazy' | 'heap'; readonly heap: number; readonly stackCache: number }): ExtraMemory;
}
