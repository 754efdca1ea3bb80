import type { Label } from '../../../assembler/program.ts';
import type { Code } from '../codegen/code.ts';
import type { Frame, Site } from '../codegen/frame.ts';
import type { Target } from '../target.ts';

/** Slot n is at `first` + 4n from the register. */
export interface Slots {
  readonly base: number;
  readonly first: number;
}

/** Objects start in the heap, in their maker's frame (Baker 1992), or on a stack that only grows (Baker 1995). */
export type Placement = 'heap' | 'frame' | 'nursery';

export interface ExtraMemory {
  /** Bytes for the strategy's own use, at `HEAP.area`. */
  readonly area?: number;
  /** Bytes that a collection may move from there into the heap. */
  readonly promoted?: number;
}

/**
 * A way to represent continuations. This is its calling sequence. Capture, throw and the collector's view of frames are
 * in its runtime, which defines what docs/strategies.md lists.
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
  /** Whether one frame serves all of a procedure's calls. If a capture shares frames, each call needs its own. */
  readonly reusesFrames: boolean;
  /** Whether a frame must fit in `--stack-cache`. */
  readonly boundsFrames: boolean;
  /** Whether the stack is a segment of the heap, with `--stack-cache` bytes and room for one frame more. */
  readonly runsInHeap?: true;
  readonly slots: Slots;
  /** Definitions of its runtime that its calling sequence names. */
  readonly routines?: readonly string[];
  /** For `cond-expand`, where shared code must know what its runtime does. */
  readonly features?: readonly ('marked-links' | 'one-shot-segments' | 'exchangeable-hooks')[];
  /** Integers that its runtime can name, as `STRATEGY.name`. */
  readonly constants?: Readonly<Record<string, number>>;

  memory?(target: Target): ExtraMemory;

  /** Makes a frame, with the link register saved in it. `site` is the place before that. */
  push(code: Code, frame: Frame, site: Site): void;

  /** Restores the link register, and disposes of the frame. */
  pop(code: Code, frame: Frame): void;

  /**
   * The code that a call returns to, if that is not just `restore(slots)` and then `pop`. It may give a second such
   * place, whose address goes in the register table at the first.
   */
  resume?(code: Code, frame: Frame, restore: (slots: Slots) => void): Label | undefined;
}
