import { DESCRIPTOR, HEAP_FRAME, slotCount, STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { header, TAGS, TYPES, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { LR, type Processor } from '../processor.ts';
import { Evictor } from './evictor.ts';
import type { Marks } from './marks.ts';

/** A place in a walk of the stack: a frame, and the address in its code at which it will resume. */
export interface Frame {
  readonly resume: number;
  readonly address: number;
}

const { stack, continuation } = REGISTERS;

/**
 * Moves frames between the stack cache and the heap: _spill_ and _refill_ in docs/coprocessor.md. Words and addresses
 * are signed, as in `Evictor`.
 */
export class Frames {
  readonly #registers: Int32Array;
  readonly #marks: Marks;
  readonly #heap: Evictor;

  constructor(cpu: Processor, marks: Marks) {
    this.#registers = cpu.state;
    this.#marks = marks;
    this.#heap = new Evictor(cpu, marks);
  }

  descriptor(resume: number): number {
    return this.#heap.read(resume + TABLE_OFFSETS.frames);
  }

  older({ resume, address }: Frame): Frame {
    const size = this.descriptor(resume) & DESCRIPTOR.sizeMask;
    return {
      resume: this.#heap.read(address + STACK_FRAME.returnAddress),
      address: size === 0 ? this.#heap.read(address + STACK_FRAME.link) : (address + size) | 0,
    };
  }

  continuationField(offset: number): number {
    return this.#heap.read(this.#registers[continuation] - TAGS.other + offset);
  }

  spill(base: number): void {
    const registers = this.#registers;
    const oldest = registers[continuation];
    let previous: number | undefined;
    let frame: Frame = { resume: registers[LR], address: registers[stack] };
    for (; frame.address !== base; frame = this.older(frame)) {
      const descriptor = this.descriptor(frame.resume);
      if (descriptor & DESCRIPTOR.transparent) continue;
      const count = slotCount(descriptor);
      const wordAt = (slot: number): number => {
        const dead = slot < DESCRIPTOR.deadBits && (descriptor >>> (DESCRIPTOR.deadShift + slot)) & 1;
        return dead ? 0 : this.#heap.read(frame.address + STACK_FRAME.slots + WORD_BYTES * slot);
      };
      const first = header(TYPES.frame, WORD_BYTES * (2 + count));
      const copy = this.#heap.append([first, oldest, frame.resume], { count, wordAt });
      if (previous === undefined) registers[continuation] = copy + TAGS.other;
      else this.#heap.write(previous + HEAP_FRAME.next, copy + TAGS.other);
      previous = copy;
    }
    registers[stack] = base;
    registers[LR] = VECTORS.bottom;
  }

  /** Returns the address at which the frame resumes. */
  refill(base: number): number {
    const resume = this.continuationField(HEAP_FRAME.resume);
    const descriptor = this.descriptor(resume);
    const address = base - (descriptor & DESCRIPTOR.sizeMask);
    const slots = slotCount(descriptor);
    this.#heap.write(address + STACK_FRAME.returnAddress, VECTORS.bottom);
    for (let offset = 0; offset < WORD_BYTES * slots; offset += WORD_BYTES) {
      this.#heap.write(address + STACK_FRAME.slots + offset, this.continuationField(HEAP_FRAME.slots + offset));
    }
    this.#marks.clear(address, STACK_FRAME.slots + WORD_BYTES * slots);
    this.#registers[continuation] = this.continuationField(HEAP_FRAME.next);
    this.#registers[stack] = address;
    this.#registers[LR] = VECTORS.bottom;
    return resume;
  }
}
