/** What the copier does, written from docs/copier.md and not from the hardware, which it checks. */
import { DESCRIPTOR, slotCount } from '../../../hdl/processor/architecture/frames.ts';
import { VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { HEADER, IMMEDIATES, TAG_MASK, TAGS, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { LR, type Processor } from '../processor.ts';
import { Evictor } from './evictor.ts';
import { Frames } from './frames.ts';
import { isStackPointer, type Marks } from './marks.ts';
import type { Trap } from './routines.ts';

/** Where the program goes on: at once, or after the handler at `vector`. */
export interface Ending {
  readonly onward: number;
  readonly vector?: number;
}

const { stack, continuation, heapPointer, heapLimit, unscanned } = REGISTERS;

/** Words and addresses are signed, as in `Evictor`. */
export class Copier {
  readonly #cpu: Processor;
  readonly #heap: Evictor;
  readonly #frames: Frames;

  constructor(cpu: Processor, marks: Marks) {
    this.#cpu = cpu;
    this.#heap = new Evictor(cpu, marks);
    this.#frames = new Frames(cpu, marks);
  }

  /** Gives nothing for a trap that is a plain interrupt. */
  run({ cause, register, address }: Trap, stackBase: number): Ending | undefined {
    const { pc, state } = this.#cpu;
    const start = state[heapPointer];
    switch (cause) {
      case 'eviction':
      case 'result':
        if (!this.#canMove(state[register], cause === 'result')) return this.#leave(pc, VECTORS[cause], start);
        state[register] = this.#heap.move(state[register]);
        if (cause === 'result') state[stack] = address;
        return this.#finish(cause === 'result' ? pc + 4 : pc, start);
      case 'overflow':
        this.#frames.spill(stackBase | 0);
        return this.#leave(pc, VECTORS.overflow, this.#firstUnscanned(start));
      case 'capture':
        this.#frames.spill(stackBase | 0);
        return this.#finish(pc + 4, start);
      case 'throw':
      case 'underflow': {
        if (cause === 'throw') state[continuation] = state[register];
        const onward = this.#frames.refill(stackBase | 0);
        const slots = slotCount(this.#frames.descriptor(onward));
        const tainted = this.#holdsStackPointer(state[stack], state[stack] + WORD_BYTES * (1 + slots));
        return tainted ? this.#leave(onward, VECTORS.scan, start) : { onward };
      }
      default:
        return undefined;
    }
  }

  #canMove(pointer: number, isResult: boolean): boolean {
    const unusual = DESCRIPTOR.expectationMask | DESCRIPTOR.transparent;
    if (isResult && this.#frames.descriptor(this.#cpu.state[LR]) & unusual) return false;
    const first = this.#heap.read(pointer & ~TAG_MASK);
    if ((pointer & TAG_MASK) === TAGS.pair) return first !== IMMEDIATES.moved;
    const isPlain = (first & (TAG_MASK | HEADER.raw | HEADER.functional)) === TAGS.header;
    return isPlain && (first >>> HEADER.sizeShift) / WORD_BYTES <= DESCRIPTOR.slotsMask;
  }

  #holdsStackPointer(from: number, to: number): boolean {
    for (let next = from; next < to; next += WORD_BYTES) if (isStackPointer(this.#heap.read(next))) return true;
    return false;
  }

  /** `start` if a copy from there on points into the stack, and otherwise the end of the copies. */
  #firstUnscanned(start: number): number {
    const end = this.#cpu.state[heapPointer];
    return this.#holdsStackPointer(start, end) ? start : end;
  }

  #finish(onward: number, start: number): Ending {
    const { registers } = this.#cpu;
    const first = this.#firstUnscanned(start);
    const isDone = first === registers[heapPointer] && first <= registers[heapLimit];
    return isDone ? { onward } : this.#leave(onward, VECTORS.scan, first);
  }

  /** Interrupts, with the address from which to scan. */
  #leave(onward: number, vector: number, first: number): Ending {
    this.#cpu.state[unscanned] = first;
    return { onward, vector };
  }
}
