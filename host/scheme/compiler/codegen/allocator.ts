/**
 * Register allocation as the code is emitted. A temp is saved only on a path that calls, and restored only where it is
 * used, and the frame is pushed only on a path that needs one.
 */
import { DESCRIPTOR } from '../../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../assembler/mnemonics.ts';
import type { Operand, Temp } from '../flow/flow.ts';
import { STRATEGIES } from '../strategies/index.ts';
import type { Strategy } from '../strategies/strategy.ts';
import type { Barrier, FrameChecks } from './checks/checks.ts';
import { barrierFor, frameChecksFor } from './checks/index.ts';
import type { Code } from './code.ts';
import { SECOND_SCRATCH, type Convention } from './conventions.ts';
import { Frame, slotOffset, type Site, type Slots } from './frame.ts';
import { SEQUENCES } from './sequences/index.ts';
import type { CallingSequence } from './sequences/sequence.ts';
import { CLEARED, State } from './state.ts';

const SCRATCH = REGISTERS.scratch;

export class Allocator {
  readonly code: Code;
  readonly convention: Convention;
  readonly strategy: Strategy;
  readonly sequence: CallingSequence;
  readonly barrier: Barrier;
  readonly checks: FrameChecks;
  /** Every frame that the clause makes, or that the static slots stand in for. */
  readonly frames: Frame[] = [];
  /** Where a frame is made for each call, static words stand in for the procedure's own frame between calls. */
  readonly #slots: Slots;
  state = new State();

  constructor(code: Code, convention: Convention) {
    const { target, statics } = code.linkage;
    const strategy = STRATEGIES[target.strategy];
    this.code = code;
    this.convention = convention;
    this.strategy = strategy;
    this.sequence = SEQUENCES[target.strategy];
    this.barrier = barrierFor(code.linkage);
    this.checks = frameChecksFor(code.linkage);
    this.#slots = strategy.reusesFrames
      ? this.sequence.slots
      : { base: REGISTERS.statics, first: statics.firstSlot - MEMORY_MAP.statics };
  }

  get secondScratch(): number {
    if (this.convention.isHandler) throw new Error('a handler needs a second scratch register');
    return SECOND_SCRATCH;
  }

  needFrame(): Frame {
    if (this.state.frame) return this.state.frame;
    if (this.convention.isHandler) throw new Error('a handler needs a frame, or more registers than it has');
    const frame = new Frame();
    if (this.strategy.reusesFrames) this.push(frame);
    else this.frames.push(frame);
    return (this.state.frame = frame);
  }

  push(frame: Frame): void {
    this.sequence.push(this.code, frame, this.site());
    this.frames.push(frame);
  }

  /** Disposes of the procedure's frame, if it has one. */
  pop(): void {
    if (this.state.frame && this.strategy.reusesFrames) this.sequence.pop(this.code, this.state.frame);
  }

  loadSlot(register: number, slot: number): void {
    this.code.emit(op.lwz(register, slotOffset(this.#slots, slot), this.#slots.base), { slot });
  }

  storeSlot(register: number, slot: number): void {
    if (!this.strategy.reusesFrames) this.code.linkage.statics.needSlots(slot + 1);
    this.code.emit(op.stw(register, slotOffset(this.#slots, slot), this.#slots.base), { slot });
  }

  /** Brings an instruction's operands into registers. With `forResult`, one more is free once `dying` are released. */
  gather(operands: readonly Operand[], forResult: boolean, dying: readonly Temp[] = []): void {
    const { state } = this;
    for (const operand of operands) {
      if (operand.kind !== 'temp' || state.registerOf(operand) >= 0) continue;
      this.#makeRoom(operands);
      this.loadSlot(this.define(operand), this.#slotOf(operand));
    }
    if (forResult && !dying.some((temp) => state.registerOf(temp) >= 0)) this.#makeRoom(operands);
  }

  /** The register that holds an operand. One that is in none is put in `scratch` for the moment. */
  use(operand: Operand, scratch: number = SCRATCH): number {
    const register = this.state.registerOf(operand);
    if (register >= 0) return register;
    if (operand.kind === 'temp') this.loadSlot(scratch, this.#slotOf(operand));
    else if (operand.kind !== 'register')
      this.code.load(scratch, operand.kind === 'constant' ? operand.value : operand.label);
    return scratch;
  }

  /** Gives a temp a register, for which `gather` has made room. */
  define(temp: Temp, preferred?: number): number {
    const register = preferred ?? this.state.choose(temp, this.convention.pool)!;
    this.state.put(register, temp);
    return register;
  }

  save(register: number): void {
    const temp = this.state.registers[register];
    if (!temp || this.state.slotOf(temp) >= 0) return;
    this.needFrame();
    this.storeSlot(register, this.state.takeSlot(temp));
  }

  /** Describes the present place, first clearing any dead slots that a descriptor has no bit for. */
  site(): Site {
    const { frame, registers, slots: contents } = this.state;
    const live = registers.reduce((mask, temp, n) => (temp && !temp.raw ? mask | (1 << n) : mask), 0);
    if (!this.strategy.reusesFrames) return { frame: undefined, slots: [], registers: live };
    const slots = contents.flatMap((content, slot) => (typeof content === 'object' ? [slot] : []));
    let isZero = false;
    for (let slot = DESCRIPTOR.deadBits; slot < (slots.at(-1) ?? 0); slot++) {
      if (contents[slot]) continue;
      if (!isZero) this.code.load(SCRATCH, 0);
      isZero = true;
      this.storeSlot(SCRATCH, slot);
      contents[slot] = CLEARED;
    }
    // A spill does not copy the slots past the last live one.
    contents.length = (slots.at(-1) ?? -1) + 1;
    return { frame, slots, registers: live };
  }

  #slotOf(temp: Temp): number {
    const slot = this.state.slotOf(temp);
    if (slot < 0) throw new Error(`temp ${temp.id} is nowhere`);
    return slot;
  }

  #makeRoom(pinned: readonly Operand[]): void {
    const { state } = this;
    const { pool } = this.convention;
    if (pool.some((register) => !state.registers[register])) return;
    const cost = (register: number): number => {
      const temp = state.registers[register]!;
      if (pinned.includes(temp)) return Infinity;
      return temp.id + (temp.raw ? 2 ** 31 : state.slotOf(temp) >= 0 ? 0 : 2 ** 30);
    };
    const victim = pool.reduce((best, register) => (cost(register) < cost(best) ? register : best));
    this.save(victim);
    state.put(victim, undefined);
  }
}
