/** The translation of the model's `Frames`. */
import { DESCRIPTOR, HEAP_FRAME, STACK_FRAME } from '../../../../hdl/processor/architecture/frames.ts';
import { TABLE_OFFSETS, VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { HEADER, TAGS, TYPES, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { LR } from '../../../model/processor.ts';
import { add, and, isZero, less, or, shl, shr, sub, type Code } from '../../../wasm/code.ts';
import type { Arena } from '../arena.ts';
import { wordBytes, type Evictor } from './evictor.ts';
import { differ, type Procedure, type Variable } from './procedure.ts';

interface Frame {
  readonly resume: Variable;
  readonly address: Variable;
}

const { stack, continuation } = REGISTERS;

export const slotCount = (descriptor: Code): Code => and(shr(descriptor, DESCRIPTOR.slotsShift), DESCRIPTOR.slotsMask);

export class Frames {
  readonly #p: Procedure;
  readonly #arena: Arena;
  readonly #heap: Evictor;

  constructor(p: Procedure, arena: Arena, heap: Evictor) {
    this.#p = p;
    this.#arena = arena;
    this.#heap = heap;
  }

  descriptor(resume: Code): Code {
    return this.#p.let(this.#heap.read('main', add(resume, TABLE_OFFSETS.frames)));
  }

  /** The model's `older`, in place. */
  goToOlder({ resume, address }: Frame): void {
    const size = and(this.descriptor(resume), DESCRIPTOR.sizeMask);
    resume.set(this.#heap.read('stack', add(address, STACK_FRAME.returnAddress)));
    this.#p.if(
      size,
      () => address.set(add(address, size)),
      () => address.set(this.#heap.read('stack', add(address, STACK_FRAME.link))),
    );
  }

  continuationField(offset: Code): Code {
    return this.#heap.read('main', add(sub(this.#arena.get(continuation), TAGS.other), offset));
  }

  spill(base: Code): void {
    const [p, arena, heap] = [this.#p, this.#arena, this.#heap];
    const oldest = p.let(arena.get(continuation));
    const previous = p.let(0);
    const frame = { resume: p.let(arena.get(LR)), address: p.let(arena.get(stack)) };
    p.while(differ(frame.address, base), () => {
      const descriptor = this.descriptor(frame.resume);
      p.if(isZero(and(descriptor, DESCRIPTOR.transparent)), () => {
        const count = slotCount(descriptor);
        const header = or(shl(wordBytes(add(count, 2)), HEADER.sizeShift), TYPES.frame);
        const wordAt = (slot: Code): Code => {
          const dead = and(less(slot, DESCRIPTOR.deadBits), shr(descriptor, add(slot, DESCRIPTOR.deadShift)));
          const word = p.let(0);
          p.if(isZero(dead), () =>
            word.set(heap.read('stack', add(add(frame.address, STACK_FRAME.slots), wordBytes(slot)))),
          );
          return word;
        };
        const copy = heap.append(p, [header, oldest, frame.resume], { count, wordAt });
        p.if(
          previous,
          () => heap.write(p, 'main', add(previous, HEAP_FRAME.next), add(copy, TAGS.other)),
          () => this.#put(continuation, add(copy, TAGS.other)),
        );
        previous.set(copy);
      });
      this.goToOlder(frame);
    });
    this.#put(stack, base);
    this.#put(LR, VECTORS.bottom);
  }

  refill(base: Code): Code {
    const [p, heap] = [this.#p, this.#heap];
    const resume = p.let(this.continuationField(HEAP_FRAME.resume));
    const descriptor = this.descriptor(resume);
    const address = p.let(sub(base, and(descriptor, DESCRIPTOR.sizeMask)));
    const bytes = p.let(wordBytes(slotCount(descriptor)));
    heap.write(p, 'stack', add(address, STACK_FRAME.returnAddress), VECTORS.bottom);
    const offset = p.let(0);
    p.while(less(offset, bytes), () => {
      const word = this.continuationField(add(offset, HEAP_FRAME.slots));
      heap.write(p, 'stack', add(add(address, STACK_FRAME.slots), offset), word);
      offset.set(add(offset, WORD_BYTES));
    });
    heap.clearMarks(p, address, add(bytes, STACK_FRAME.slots));
    this.#put(continuation, this.continuationField(HEAP_FRAME.next));
    this.#put(stack, address);
    this.#put(LR, VECTORS.bottom);
    return resume;
  }

  #put(register: number, value: Code): void {
    this.#p.do(this.#arena.put(register, value));
  }
}
