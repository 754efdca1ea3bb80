/** The translation of the model's `Routines`, method for method. That is the one to read for what they do. */
import { DESCRIPTOR, EXPECTATIONS, HEAP_FRAME, STACK_FRAME } from '../../../../hdl/processor/architecture/frames.ts';
import { TABLE_OFFSETS, VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { HEADER, IMMEDIATES, TAGS, TYPES, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import type { TrapCause } from '../../../../hdl/processor/architecture/traps.ts';
import { LR } from '../../../model/processor.ts';
import { add, and, apply, below, choose, equal, isZero, less, or, shl, shr, sub } from '../../../wasm/code.ts';
import type { Code } from '../../../wasm/code.ts';
import type { Arena } from '../arena.ts';
import { wordBytes, type Evictor } from './evictor.ts';
import type { Procedure, Variable } from './procedure.ts';

/** A `Trap`, with the address of its instruction. */
export interface TrapCode {
  readonly cause: TrapCause;
  readonly pc: Code;
  readonly register: Code;
  readonly address: Code;
}

interface Frame {
  readonly resume: Variable;
  readonly address: Variable;
}

const { stack, continuation, heapPointer, heapLimit } = REGISTERS;

const differ = (x: Code, y: Code): Code => apply('i32.ne', x, y);
const slotCount = (descriptor: Code): Code => and(shr(descriptor, DESCRIPTOR.slotsShift), DESCRIPTOR.slotsMask);

/** Writes one routine into a procedure. */
export class Routines {
  readonly #p: Procedure;
  readonly #arena: Arena;
  readonly #heap: Evictor;
  readonly #base: Code;
  readonly #start: Code;

  constructor(p: Procedure, arena: Arena, heap: Evictor) {
    this.#p = p;
    this.#arena = arena;
    this.#heap = heap;
    this.#base = p.let(arena.load('stackBase'));
    this.#start = p.let(arena.get(heapPointer));
  }

  run({ cause, pc, register, address }: TrapCode): Code {
    const [p, arena] = [this.#p, this.#arena];
    switch (cause) {
      case 'forwarding':
        this.#put(register, this.#heap.follow(arena.get(register)));
        return pc;
      case 'eviction':
        this.#move(register);
        return this.#scan(pc);
      case 'result':
        return this.#result(pc, register, address);
      case 'overflow': {
        this.#spill();
        const live = p.let(this.#heap.read('main', add(pc, TABLE_OFFSETS.registers)));
        p.while(live, () => {
          this.#move(apply('i32.ctz', live));
          live.set(and(live, sub(live, 1)));
        });
        this.#put(REGISTERS.scratch, arena.get(LR));
        return this.#scan(pc);
      }
      case 'capture':
        this.#spill();
        return this.#scan(add(pc, 4));
      case 'throw':
        this.#put(continuation, arena.get(register));
        return this.#refill();
      case 'underflow':
        return this.#refill();
    }
  }

  #put(register: Code, value: Code): void {
    this.#p.do(this.#arena.put(register, value));
  }

  #move(register: Code): void {
    this.#put(register, this.#heap.move(this.#arena.get(register)));
  }

  #scan(next: Code): Code {
    this.#heap.scan(this.#p, this.#start);
    this.#p.returnIf(isZero(below(this.#arena.get(heapLimit), this.#arena.get(heapPointer))), next);
    this.#put(REGISTERS.resume, next);
    return VECTORS.collect;
  }

  #descriptor(resume: Code): Code {
    return this.#p.let(this.#heap.read('main', add(resume, TABLE_OFFSETS.frames)));
  }

  #goToOlder({ resume, address }: Frame): void {
    const size = and(this.#descriptor(resume), DESCRIPTOR.sizeMask);
    resume.set(this.#heap.read('stack', add(address, STACK_FRAME.returnAddress)));
    this.#p.if(
      size,
      () => address.set(add(address, size)),
      () => address.set(this.#heap.read('stack', add(address, STACK_FRAME.link))),
    );
  }

  #continuationField(offset: Code): Code {
    return this.#heap.read('main', add(sub(this.#arena.get(continuation), TAGS.other), offset));
  }

  #result(pc: Code, register: Code, popped: Code): Code {
    const p = this.#p;
    const frame = { resume: p.let(this.#arena.get(LR)), address: p.let(popped) };
    const [inCache, isTransparent] = [differ(frame.address, this.#base), p.let(1)];
    p.while(and(inCache, isTransparent), () => {
      isTransparent.set(differ(and(this.#descriptor(frame.resume), DESCRIPTOR.transparent), 0));
      p.if(isTransparent, () => this.#goToOlder(frame));
    });
    p.if(isZero(inCache), () => frame.resume.set(this.#continuationField(HEAP_FRAME.resume)));
    const expectation = and(this.#descriptor(frame.resume), DESCRIPTOR.expectationMask);
    const expects = (name: keyof typeof EXPECTATIONS): Code => equal(expectation, EXPECTATIONS[name]);
    p.if(and(expects('frame'), inCache), () => {
      this.#put(REGISTERS.keeper, frame.address);
      p.return(add(frame.resume, 4));
    });
    this.#put(stack, popped);
    p.if(or(expects('nothing'), expects('truth')), () => {
      this.#put(register, choose(expects('truth'), IMMEDIATES.true, IMMEDIATES.unspecified));
      p.return(add(pc, 4));
    });
    this.#move(register);
    return this.#scan(add(pc, 4));
  }

  #spill(): void {
    const [p, arena, heap] = [this.#p, this.#arena, this.#heap];
    const oldest = p.let(arena.get(continuation));
    const previous = p.let(0);
    const frame = { resume: p.let(arena.get(LR)), address: p.let(arena.get(stack)) };
    p.while(differ(frame.address, this.#base), () => {
      const descriptor = this.#descriptor(frame.resume);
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
      this.#goToOlder(frame);
    });
    this.#put(stack, this.#base);
    this.#put(LR, VECTORS.bottom);
  }

  #refill(): Code {
    const [p, heap] = [this.#p, this.#heap];
    const resume = p.let(this.#continuationField(HEAP_FRAME.resume));
    const descriptor = this.#descriptor(resume);
    const address = p.let(sub(this.#base, and(descriptor, DESCRIPTOR.sizeMask)));
    const bytes = p.let(wordBytes(slotCount(descriptor)));
    heap.write(p, 'stack', add(address, STACK_FRAME.returnAddress), VECTORS.bottom);
    const offset = p.let(0);
    p.while(less(offset, bytes), () => {
      const word = this.#continuationField(add(offset, HEAP_FRAME.slots));
      heap.write(p, 'stack', add(add(address, STACK_FRAME.slots), offset), word);
      offset.set(add(offset, WORD_BYTES));
    });
    heap.clearMarks(p, address, add(bytes, STACK_FRAME.slots));
    this.#put(continuation, this.#continuationField(HEAP_FRAME.next));
    this.#put(stack, address);
    this.#put(LR, VECTORS.bottom);
    return resume;
  }
}
