/** The translation of the model's `Copier`. */
import { DESCRIPTOR } from '../../../../hdl/processor/architecture/frames.ts';
import { VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { HEADER, IMMEDIATES, TAG_MASK, TAGS, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { LR } from '../../../model/processor.ts';
import { add, and, below, choose, equal, isZero, less, sequence, shr, type Code } from '../../../wasm/code.ts';
import { isStackPointer, type Arena } from '../arena.ts';
import { tagOf, wordBytes, type Evictor, type Region } from './evictor.ts';
import { Frames, slotCount } from './frames.ts';
import type { Procedure } from './procedure.ts';
import type { TrapCode } from './routines.ts';

const { stack, continuation, heapPointer, heapLimit, unscanned } = REGISTERS;

/** The code of an `Ending` sets `srr0`, and gives the address at which to go on. */
export function ending(arena: Arena, onward: Code, vector = onward): Code {
  return sequence(arena.store('srr0', onward), vector);
}

export class Copier {
  readonly #p: Procedure;
  readonly #arena: Arena;
  readonly #heap: Evictor;
  readonly #frames: Frames;

  constructor(p: Procedure, arena: Arena, heap: Evictor) {
    this.#p = p;
    this.#arena = arena;
    this.#heap = heap;
    this.#frames = new Frames(p, arena, heap);
  }

  run({ cause, pc, register, address }: TrapCode): Code | undefined {
    const [p, arena] = [this.#p, this.#arena];
    const [start, stackBase] = [p.let(arena.get(heapPointer)), p.let(arena.load('stackBase'))];
    switch (cause) {
      case 'eviction':
      case 'result':
        this.#checkMove(arena.get(register), cause === 'result', this.#leave(pc, VECTORS[cause], start));
        p.do(arena.put(register, this.#heap.move(arena.get(register))));
        if (cause === 'result') p.do(arena.put(stack, address));
        return this.#finish(cause === 'result' ? add(pc, 4) : pc, start);
      case 'overflow':
        this.#frames.spill(stackBase);
        return this.#leave(pc, VECTORS.overflow, this.#firstUnscanned(start));
      case 'capture':
        this.#frames.spill(stackBase);
        return this.#finish(add(pc, 4), start);
      case 'throw':
      case 'underflow': {
        if (cause === 'throw') p.do(arena.put(continuation, arena.get(register)));
        const onward = this.#frames.refill(stackBase);
        const end = add(arena.get(stack), wordBytes(add(1, slotCount(this.#frames.descriptor(onward)))));
        const tainted = this.#holdsStackPointer('stack', arena.get(stack), end);
        p.returnIf(tainted, this.#leave(onward, VECTORS.scan, start));
        return ending(arena, onward);
      }
      default:
        return undefined;
    }
  }

  /** Returns `otherwise` from the procedure where the model's `canMove` is false. */
  #checkMove(pointer: Code, isResult: boolean, otherwise: Code): void {
    const p = this.#p;
    const unusual = DESCRIPTOR.expectationMask | DESCRIPTOR.transparent;
    if (isResult) p.returnIf(and(this.#frames.descriptor(this.#arena.get(LR)), unusual), otherwise);
    const first = p.let(this.#heap.read('stack', and(pointer, ~TAG_MASK)));
    const isPlain = equal(and(first, TAG_MASK | HEADER.raw | HEADER.functional), TAGS.header);
    const fits = below(shr(first, HEADER.sizeShift), WORD_BYTES * DESCRIPTOR.slotsMask + 1);
    const isPair = equal(tagOf(pointer), TAGS.pair);
    p.returnIf(choose(isPair, equal(first, IMMEDIATES.moved), isZero(and(isPlain, fits))), otherwise);
  }

  #holdsStackPointer(region: Region, from: Code, to: Code): Code {
    const p = this.#p;
    const [next, end, holds] = [p.let(from), p.let(to), p.let(0)];
    p.while(and(less(next, end), isZero(holds)), () => {
      holds.set(isStackPointer(this.#heap.read(region, next)));
      next.set(add(next, WORD_BYTES));
    });
    return holds;
  }

  #firstUnscanned(start: Code): Code {
    const end = this.#arena.get(heapPointer);
    return this.#p.let(choose(this.#holdsStackPointer('main', start, end), start, end));
  }

  #finish(onward: Code, start: Code): Code {
    const arena = this.#arena;
    const first = this.#firstUnscanned(start);
    // The model compares a signed `first` with an unsigned r31, so a heap that lies in the stack always interrupts.
    const isScanned = and(equal(first, arena.get(heapPointer)), less(-1, first));
    this.#p.returnIf(and(isScanned, isZero(below(arena.get(heapLimit), first))), ending(arena, onward));
    return this.#leave(onward, VECTORS.scan, first);
  }

  #leave(onward: Code, vector: number, first: Code): Code {
    return sequence(this.#arena.put(unscanned, first), ending(this.#arena, onward, vector));
  }
}
