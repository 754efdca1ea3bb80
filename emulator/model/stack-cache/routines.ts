/** What the microcode does, written from docs/coprocessor.md and not from the microcode, which it checks. */
import { DESCRIPTOR, EXPECTATIONS, HEAP_FRAME, STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { header, IMMEDIATES, TAGS, TYPES, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import { LR, type Processor } from '../processor.ts';
import { Evictor } from './evictor.ts';
import type { Marks } from './marks.ts';

export interface Trap {
  readonly cause: TrapCause;
  /** The register that the trap is about, if any. */
  readonly register: number;
  /** The effective address, signed or not, for `eviction` and `result`. */
  readonly address: number;
}

/** A place in a walk of the stack: a frame, and the address in its code at which it will resume. */
interface Frame {
  readonly resume: number;
  readonly address: number;
}

const { stack, continuation, heapPointer, heapLimit } = REGISTERS;

/** Words and addresses are signed, as in `Evictor`. */
export class Routines {
  readonly #cpu: Processor;
  readonly #registers: Int32Array;
  readonly #marks: Marks;
  readonly #heap: Evictor;
  /** The stack's base and the heap pointer, as the present routine found them. */
  #base = 0;
  #start = 0;

  constructor(cpu: Processor, marks: Marks) {
    this.#cpu = cpu;
    this.#registers = cpu.state;
    this.#marks = marks;
    this.#heap = new Evictor(cpu, marks);
  }

  /** Handles the trap of the instruction at `pc`, and returns the address at which to go on. */
  run({ cause, register, address }: Trap, stackBase: number): number {
    this.#base = stackBase | 0;
    this.#start = this.#registers[heapPointer];
    const { pc } = this.#cpu;
    const registers = this.#registers;
    switch (cause) {
      case 'forwarding':
        registers[register] = this.#heap.follow(registers[register]);
        return pc;
      case 'eviction':
        this.#move(register);
        return this.#scan(pc);
      case 'result':
        return this.#result(register, address | 0);
      case 'overflow': {
        this.#spill();
        const live = this.#heap.read(pc + TABLE_OFFSETS.registers);
        for (let n = 0; n < 32; n++) if (live & (1 << n)) this.#move(n);
        registers[REGISTERS.scratch] = this.#registers[LR];
        return this.#scan(pc);
      }
      case 'capture':
        this.#spill();
        return this.#scan(pc + 4);
      case 'throw':
        registers[continuation] = registers[register];
        return this.#refill();
      case 'underflow':
        return this.#refill();
    }
  }

  #move(register: number): void {
    this.#registers[register] = this.#heap.move(this.#registers[register]);
  }

  #scan(next: number): number {
    this.#heap.scan(this.#start);
    if (this.#cpu.registers[heapPointer] <= this.#cpu.registers[heapLimit]) return next;
    this.#registers[REGISTERS.resume] = next;
    return VECTORS.collect;
  }

  #descriptor(resume: number): number {
    return this.#heap.read(resume + TABLE_OFFSETS.frames);
  }

  #older({ resume, address }: Frame): Frame {
    const size = this.#descriptor(resume) & DESCRIPTOR.sizeMask;
    return {
      resume: this.#heap.read(address + STACK_FRAME.returnAddress),
      address: size === 0 ? this.#heap.read(address + STACK_FRAME.link) : (address + size) | 0,
    };
  }

  #continuationField(offset: number): number {
    return this.#heap.read(this.#registers[continuation] - TAGS.other + offset);
  }

  #result(register: number, popped: number): number {
    const { pc } = this.#cpu;
    let frame: Frame = { resume: this.#registers[LR], address: popped };
    while (frame.address !== this.#base && this.#descriptor(frame.resume) & DESCRIPTOR.transparent) {
      frame = this.#older(frame);
    }
    const inCache = frame.address !== this.#base;
    const resume = inCache ? frame.resume : this.#continuationField(HEAP_FRAME.resume);
    const expectation = this.#descriptor(resume) & DESCRIPTOR.expectationMask;
    if (expectation === EXPECTATIONS.frame && inCache) {
      this.#registers[REGISTERS.keeper] = frame.address;
      return resume + 4;
    }
    this.#registers[stack] = popped;
    if (expectation === EXPECTATIONS.nothing || expectation === EXPECTATIONS.truth) {
      this.#registers[register] = expectation === EXPECTATIONS.truth ? IMMEDIATES.true : IMMEDIATES.unspecified;
      return pc + 4;
    }
    this.#move(register);
    return this.#scan(pc + 4);
  }

  #spill(): void {
    const registers = this.#registers;
    const oldest = registers[continuation];
    let previous: number | undefined;
    let frame: Frame = { resume: this.#registers[LR], address: registers[stack] };
    for (; frame.address !== this.#base; frame = this.#older(frame)) {
      const descriptor = this.#descriptor(frame.resume);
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
    registers[stack] = this.#base;
    this.#registers[LR] = VECTORS.bottom;
  }

  #refill(): number {
    const resume = this.#continuationField(HEAP_FRAME.resume);
    const descriptor = this.#descriptor(resume);
    const address = this.#base - (descriptor & DESCRIPTOR.sizeMask);
    const slots = slotCount(descriptor);
    this.#heap.write(address + STACK_FRAME.returnAddress, VECTORS.bottom);
    for (let offset = 0; offset < WORD_BYTES * slots; offset += WORD_BYTES) {
      this.#heap.write(address + STACK_FRAME.slots + offset, this.#continuationField(HEAP_FRAME.slots + offset));
    }
    this.#marks.clear(address, STACK_FRAME.slots + WORD_BYTES * slots);
    this.#registers[continuation] = this.#continuationField(HEAP_FRAME.next);
    this.#registers[stack] = address;
    this.#registers[LR] = VECTORS.bottom;
    return resume;
  }
}

function slotCount(descriptor: number): number {
  return (descriptor >>> DESCRIPTOR.slotsShift) & DESCRIPTOR.slotsMask;
}
