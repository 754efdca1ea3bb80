/** The translation of the model's `Routines`, method for method. That is the one to read for what they do. */
import { DESCRIPTOR, EXPECTATIONS, HEAP_FRAME } from '../../../../hdl/processor/architecture/frames.ts';
import { TABLE_OFFSETS, VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { IMMEDIATES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import type { RoutineCause, TrapCause } from '../../../../hdl/processor/architecture/traps.ts';
import { LR } from '../../../model/processor.ts';
import { add, and, apply, below, choose, equal, isZero, or, sub, type Code } from '../../../wasm/code.ts';
import type { Arena } from '../arena.ts';
import type { Evictor } from './evictor.ts';
import { Frames } from './frames.ts';
import { differ, type Procedure } from './procedure.ts';

/** A `Trap`, with the address of its instruction. */
export interface TrapCode {
  readonly cause: TrapCause;
  readonly pc: Code;
  readonly register: Code;
  readonly address: Code;
}

const { stack, continuation, heapPointer, heapLimit } = REGISTERS;

/** Writes one routine into a procedure. */
export class Routines {
  readonly #p: Procedure;
  readonly #arena: Arena;
  readonly #heap: Evictor;
  readonly #frames: Frames;
  readonly #base: Code;
  readonly #start: Code;

  constructor(p: Procedure, arena: Arena, heap: Evictor) {
    this.#p = p;
    this.#arena = arena;
    this.#heap = heap;
    this.#frames = new Frames(p, arena, heap);
    this.#base = p.let(arena.load('stackBase'));
    this.#start = p.let(arena.get(heapPointer));
  }

  run({ cause, pc, register, address }: TrapCode): Code {
    const [p, arena] = [this.#p, this.#arena];
    switch (cause as RoutineCause) {
      case 'forwarding':
        this.#put(register, this.#heap.follow(arena.get(register)));
        return pc;
      case 'eviction':
        this.#move(register);
        return this.#scan(pc);
      case 'result':
        return this.#result(pc, register, address);
      case 'overflow': {
        this.#frames.spill(this.#base);
        const live = p.let(this.#heap.read('main', add(pc, TABLE_OFFSETS.registers)));
        p.while(live, () => {
          this.#move(apply('i32.ctz', live));
          live.set(and(live, sub(live, 1)));
        });
        this.#put(REGISTERS.scratch, arena.get(LR));
        return this.#scan(pc);
      }
      case 'capture':
        this.#frames.spill(this.#base);
        return this.#scan(add(pc, 4));
      case 'throw':
        this.#put(continuation, arena.get(register));
        return this.#frames.refill(this.#base);
      case 'underflow':
        return this.#frames.refill(this.#base);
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

  #result(pc: Code, register: Code, popped: Code): Code {
    const p = this.#p;
    const frame = { resume: p.let(this.#arena.get(LR)), address: p.let(popped) };
    const [inCache, isTransparent] = [differ(frame.address, this.#base), p.let(1)];
    p.while(and(inCache, isTransparent), () => {
      isTransparent.set(differ(and(this.#frames.descriptor(frame.resume), DESCRIPTOR.transparent), 0));
      p.if(isTransparent, () => this.#frames.goToOlder(frame));
    });
    p.if(isZero(inCache), () => frame.resume.set(this.#frames.continuationField(HEAP_FRAME.resume)));
    const expectation = and(this.#frames.descriptor(frame.resume), DESCRIPTOR.expectationMask);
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
}
