/** What the microcode does, written from docs/coprocessor.md and not from the microcode, which it checks. */
import { DESCRIPTOR, EXPECTATIONS, HEAP_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { IMMEDIATES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { RoutineCause, TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import { LR, type Processor } from '../processor.ts';
import { Evictor } from './evictor.ts';
import { Frames, type Frame } from './frames.ts';
import type { Marks } from './marks.ts';

export interface Trap {
  readonly cause: TrapCause;
  /** The register that the trap is about, if any. */
  readonly register: number;
  /** The effective address, signed or not, for the `CAUSES_WITH_ADDRESS`. */
  readonly address: number;
}

const { stack, continuation, heapPointer, heapLimit } = REGISTERS;

/** Words and addresses are signed, as in `Evictor`. */
export class Routines {
  readonly #cpu: Processor;
  readonly #registers: Int32Array;
  readonly #frames: Frames;
  readonly #heap: Evictor;
  /** The stack's base and the heap pointer, as the present routine found them. */
  #base = 0;
  #start = 0;

  constructor(cpu: Processor, marks: Marks) {
    this.#cpu = cpu;
    this.#registers = cpu.state;
    this.#frames = new Frames(cpu, marks);
    this.#heap = new Evictor(cpu, marks);
  }

  /** Handles the trap of the instruction at `pc`, and returns the address at which to go on. */
  run({ cause, register, address }: Trap, stackBase: number): number {
    this.#base = stackBase | 0;
    this.#start = this.#registers[heapPointer];
    const { pc } = this.#cpu;
    const registers = this.#registers;
    switch (cause as RoutineCause) {
      case 'forwarding':
        registers[register] = this.#heap.follow(registers[register]);
        return pc;
      case 'eviction':
        this.#move(register);
        return this.#scan(pc);
      case 'result':
        return this.#result(register, address | 0);
      case 'overflow': {
        this.#frames.spill(this.#base);
        const live = this.#heap.read(pc + TABLE_OFFSETS.registers);
        for (let n = 0; n < 32; n++) if (live & (1 << n)) this.#move(n);
        registers[REGISTERS.scratch] = registers[LR];
        return this.#scan(pc);
      }
      case 'capture':
        this.#frames.spill(this.#base);
        return this.#scan(pc + 4);
      case 'throw':
        registers[continuation] = registers[register];
        return this.#frames.refill(this.#base);
      case 'underflow':
        return this.#frames.refill(this.#base);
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

  #result(register: number, popped: number): number {
    const { pc } = this.#cpu;
    let frame: Frame = { resume: this.#registers[LR], address: popped };
    while (frame.address !== this.#base && this.#frames.descriptor(frame.resume) & DESCRIPTOR.transparent) {
      frame = this.#frames.older(frame);
    }
    const inCache = frame.address !== this.#base;
    const resume = inCache ? frame.resume : this.#frames.continuationField(HEAP_FRAME.resume);
    const expectation = this.#frames.descriptor(resume) & DESCRIPTOR.expectationMask;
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
}
