import type { Label } from '../../../../assembler/program.ts';
import type { Code } from '../code.ts';
import type { Frame, Site, Slots } from '../frame.ts';

/** How a strategy makes its frames and disposes of them. */
export interface CallingSequence {
  readonly slots: Slots;
  /** Definitions of its runtime that its calling sequence names. */
  readonly routines?: readonly string[];
  /** Integers that its runtime can name, as `STRATEGY.name`. */
  readonly constants?: Readonly<Record<string, number>>;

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
