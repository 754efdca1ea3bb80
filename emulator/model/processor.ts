import type { Row } from '../../hdl/processor/architecture/encoding.ts';
import type { MnemonicOf } from '../../hdl/processor/architecture/instructions.ts';
import { PAGE } from '../../hdl/processor/architecture/memory-map.ts';
import type { SpecialRegisterOf } from '../../hdl/processor/architecture/special-registers.ts';
import type { Memory } from '../process/memory.ts';
import { firstForbidden } from '../process/pages.ts';
import type { Stop, StopReason } from './stop.ts';

/** Carries out the instruction `word`. It must make every check that can stop it before it changes anything. */
export type Execute = (cpu: Processor, word: number) => void;

/** Where the other registers lie in `Processor.state`, after the 32 general ones. */
export const CR = 32;
export const XER = 33;
export const LR = 34;
export const CTR = 35;
export const STATE_WORDS = 36;

export type AccessSize = 1 | 2 | 4;

/**
 * All that a coprocessor adds to the model. Its instructions and registers are the rows that it owns in the
 * architecture's tables, so a new row there is a type error until it has a meaning here. Without a coprocessor those
 * rows are illegal instructions.
 *
 * Any of these functions may call `cpu.stop('coprocessor')`, which is precise if it comes before any change of state.
 * An instruction may call `cpu.refuse` instead.
 */
export interface Coprocessor {
  readonly instructions: Readonly<Record<MnemonicOf<'coprocessor'>, Execute>>;

  /** An instruction whose unit is left out is illegal. */
  has(unit: NonNullable<Row['unit']>): boolean;

  /** Adds to the meaning of any instruction that the coprocessor watches. Called once for each row. */
  intercept(row: Row, execute: Execute): Execute;

  /** Serves `mfspr`. */
  readSpecial(cpu: Processor, name: SpecialRegisterOf<'coprocessor'>): number;

  /** Serves `mtspr`, for writable registers only. The value is unsigned. */
  writeSpecial(cpu: Processor, name: SpecialRegisterOf<'coprocessor'>, value: number): void;

  /**
   * Sees each unsigned value that an instruction is about to put in r1. The instruction has changed nothing yet: not
   * its flags, and not the word that `stwu` stores. Only a store asks before its address is checked.
   */
  watchStackPointer(cpu: Processor, value: number): void;
}

/** Thrown to abandon an instruction. It is not an `Error`, because a stack trace costs more than a system call. */
export class Stopped {
  readonly stop: Stop;

  constructor(stop: Stop) {
    this.stop = stop;
  }
}

/** The architectural state, and the operations of which instructions are made. */
export class Processor {
  readonly memory: Memory;
  readonly coprocessor: Coprocessor | undefined;

  /** Every register, signed, so that V8 keeps their values as small integers. */
  readonly state: Int32Array;
  /** r0 to r31, unsigned: the driver's view of the same storage. Writes through it are not watched. */
  readonly registers: Uint32Array;

  pc = 0;
  /** Where the current instruction will go on. Branches change it. */
  nextPc = 0;
  /** The address that `lwarx` has reserved. A store to that word clears it, and so do `stwcx.`, a trap and a stop. */
  reservation: number | undefined;
  /** The number of instructions completed. */
  instructions = 0;
  /** What the time base reads. A lockstep checker replaces it, to give the hardware's cycle count. */
  timeBase: () => number = () => this.instructions;

  /** After `step`, bit n says that the instruction wrote rn. */
  written = 0;
  /** After `step`, the bytes that the instruction stored, if `storeSize` is not 0. */
  storeAddress = 0;
  storeSize = 0;
  /** Hears of each store before it is made, a routine's too. */
  onStore: ((address: number, size: number) => void) | undefined;
  /** Why the current instruction has not been done, if it has been refused. */
  protected refusal: Stop | undefined;

  constructor(memory: Memory, coprocessor?: Coprocessor, state: Int32Array = new Int32Array(STATE_WORDS)) {
    this.state = state;
    this.registers = new Uint32Array(state.buffer, state.byteOffset, 32);
    this.memory = memory;
    this.coprocessor = coprocessor;
  }

  get cr(): number {
    return this.state[CR] >>> 0;
  }

  set cr(value: number) {
    this.state[CR] = value;
  }

  get xer(): number {
    return this.state[XER] >>> 0;
  }

  set xer(value: number) {
    this.state[XER] = value;
  }

  get lr(): number {
    return this.state[LR] >>> 0;
  }

  set lr(value: number) {
    this.state[LR] = value;
  }

  get ctr(): number {
    return this.state[CTR] >>> 0;
  }

  set ctr(value: number) {
    this.state[CTR] = value;
  }

  /** After `step`, the stored bytes as a big-endian number; of a store longer than a word, the first four. */
  get storeValue(): number {
    let value = 0;
    for (let i = 0; i < Math.min(this.storeSize, 4); i++)
      value = value * 256 + this.memory.read8(this.storeAddress + i);
    return value;
  }

  /** Abandons the current instruction and hands control to the driver. */
  stop(reason: StopReason, address = 0): never {
    throw new Stopped(this.#stopFor(reason, address));
  }

  /**
   * Stops for the coprocessor as `stop` does, but returns, and the instruction must then do nothing. Traps are common,
   * and a throw costs as much as a hundred instructions.
   */
  refuse(address: number): void {
    this.refusal = this.#stopFor('coprocessor', address);
  }

  /** Writes a general register. The coprocessor may refuse a write to r1, so this comes before other changes. */
  set(register: number, value: number): void {
    if (register === 1) this.coprocessor?.watchStackPointer(this, value >>> 0);
    this.state[register] = value;
    this.written |= 1 << register;
  }

  /** Writes the four bits of one of CR's eight fields. */
  setConditionField(field: number, bits: number): void {
    const shift = 28 - 4 * field;
    this.state[CR] = (this.state[CR] & ~(15 << shift)) | (bits << shift);
  }

  /** Sets a field of CR as a compare does, with a copy of XER's summary overflow. */
  compare(field: number, a: number, b: number): void {
    this.setConditionField(field, (a < b ? 8 : a > b ? 4 : 2) | (this.state[XER] >>> 31));
  }

  /** Stops the instruction unless the bytes at this unsigned address are all in memory, and allow this use. */
  checkAddress(address: number, size: number, needed: number = PAGE.readable): void {
    const { memory } = this;
    if (!memory.contains(address, size)) this.stop('wild-address', address);
    const forbidden = memory.pages && firstForbidden(memory.pages, address, size, needed);
    if (forbidden !== undefined) this.stop('wild-address', forbidden);
  }

  /** A checked load, zero-extended to a signed word. */
  load(address: number, size: AccessSize): number {
    this.checkAddress(address, size);
    const { memory } = this;
    return size === 4 ? memory.read32(address) | 0 : size === 2 ? memory.read16(address) : memory.read8(address);
  }

  /** A checked store of the low bytes of `value`. */
  store(address: number, size: AccessSize, value: number): void {
    this.beginStore(address, size);
    if (size === 4) this.memory.write32(address, value);
    else if (size === 2) this.memory.write16(address, value);
    else this.memory.write8(address, value);
  }

  /** Checks and records a store of any length, which the caller then makes. */
  beginStore(address: number, size: number): void {
    this.checkAddress(address, size, PAGE.writable);
    const { reservation } = this;
    if (reservation !== undefined && address < reservation + 4 && reservation < address + size)
      this.reservation = undefined;
    this.storeAddress = address;
    this.storeSize = size;
    this.onStore?.(address, size);
  }

  #stopFor(reason: StopReason, address: number): Stop {
    this.reservation = undefined;
    return { reason, pc: this.pc, word: reason === 'wild-fetch' ? 0 : this.memory.read32(this.pc), address };
  }
}
