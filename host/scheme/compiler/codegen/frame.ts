import type { Expectation } from '../../../../hdl/processor/architecture/frames.ts';
import { objectBytes, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import type { Label } from '../../../assembler/program.ts';

/** The frame that one push makes. It grows with what the code after the push needs, so its size is known last. */
export class Frame {
  #slots = 0;
  #objectBytes = 0;
  #merged: Frame | undefined;

  get bytes(): number {
    const root = this.#root();
    return objectBytes(WORD_BYTES * root.#slots) + root.#objectBytes;
  }

  get slots(): number {
    return this.#root().#slots;
  }

  needSlots(count: number): void {
    const root = this.#root();
    root.#slots = Math.max(root.#slots, count);
  }

  needObjects(bytes: number): void {
    const root = this.#root();
    root.#objectBytes = Math.max(root.#objectBytes, bytes);
  }

  /** Frames that meet at a join must be alike. */
  merge(other: Frame): void {
    const [root, absorbed] = [this.#root(), other.#root()];
    if (root === absorbed) return;
    root.needSlots(absorbed.#slots);
    root.needObjects(absorbed.#objectBytes);
    absorbed.#merged = root;
  }

  #root(): Frame {
    return this.#merged ? (this.#merged = this.#merged.#root()) : this;
  }
}

/** Slot n is at `first` + 4n from the register. */
export interface Slots {
  readonly base: number;
  readonly first: number;
}

export function slotOffset({ first }: Slots, slot: number): number {
  return first + WORD_BYTES * slot;
}

/** What a trap or the collector must know about a place where code can stop and resume. */
export interface Site {
  /** Without one, the return address is in the link register. */
  readonly frame: Frame | undefined;
  readonly slots: readonly number[];
  /** Bit n says that rn holds a live value. */
  readonly registers: number;
  readonly expectation?: Expectation;
  readonly transparent?: boolean;
  /** At a return address, where no register is live: see `CallingSequence.resume`. */
  alternative?: Label;
}

/** At a return, once the frame is gone. */
export const RETURNING: Site = { frame: undefined, slots: [], registers: 1 << REGISTERS.result };

export function registerMask(registers: readonly number[]): number {
  return registers.reduce((mask, register) => mask | (1 << register), 0);
}
