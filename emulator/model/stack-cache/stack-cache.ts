/** The stack-cache coprocessor in the instruction-level model: its instructions, its checks and its interrupts. */
import type { Row } from '../../../hdl/processor/architecture/encoding.ts';
import { LK } from '../../../hdl/processor/architecture/fields.ts';
import { VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { SpecialRegisterOf } from '../../../hdl/processor/architecture/special-registers.ts';
import {
  CAUSES_WITH_ADDRESS,
  CAUSES_WITH_REGISTER,
  type TrapCause,
} from '../../../hdl/processor/architecture/traps.ts';
import { hasUnit, type Units } from '../../../hdl/processor/architecture/units.ts';
import { isTaken } from '../control.ts';
import { a, b, bf, ra, rb, rt, s } from '../operands.ts';
import type { Coprocessor, Execute, Processor } from '../processor.ts';
import { displaced, indexed } from '../storage.ts';
import { Copier, type Ending } from './copier.ts';
import { isStackPointer, Marks } from './marks.ts';
import { Routines, type Trap } from './routines.ts';

type Special = SpecialRegisterOf<'coprocessor'>;

type Effect = (cpu: Processor, address: number, value: number) => void;

const store: Effect = (cpu, address, value) => cpu.store(address, 4, value);
const pop: Effect = (cpu, address) => cpu.set(REGISTERS.stack, address);
const wordDisplaced = (cpu: Processor, word: number): number => displaced(cpu, word & ~3);

function interruptFor(cause: TrapCause, pc: number): Ending {
  return { onward: pc, vector: VECTORS[cause as keyof typeof VECTORS] };
}

export class StackCache implements Coprocessor {
  readonly instructions: Coprocessor['instructions'];
  readonly #units: Units;
  readonly #marks: Marks;
  readonly special: Record<Special, number> = {
    stackLimit: 0,
    stackBase: 0,
    srr0: 0,
    dar: 0,
    trapRegister: 0,
    trapValue: 0,
  };
  #routines: Routines | undefined;
  #copier: Copier | undefined;
  /** The trap for which the latest instruction stopped. */
  pending: Trap | undefined;

  constructor(units: Units, marks: Uint8Array) {
    this.#units = units;
    this.#marks = new Marks(marks);
    this.instructions = {
      stwt: this.#guarded('eviction', displaced, store),
      stwtx: this.#guarded('eviction', indexed, store),
      guard: this.#guarded('eviction', wordDisplaced, () => {}),
      pop: this.#guarded('eviction', wordDisplaced, pop),
      popr: this.#guarded('result', wordDisplaced, pop),
      claim: (cpu, w) => {
        const address = wordDisplaced(cpu, w);
        // An overflow outranks a full heap.
        if (rt(w) === REGISTERS.stack) this.watchStackPointer(cpu, address);
        if (address > cpu.registers[REGISTERS.heapLimit]) this.#trap(cpu, 'heap', 0, address);
        else cpu.set(rt(w), address);
      },
      cmpid: (cpu, w) => {
        if (this.#checkFresh(cpu, ra(w)) && this.#checkFresh(cpu, rb(w))) cpu.compare(bf(w), a(cpu, w), b(cpu, w));
      },
      mark: (cpu, w) => this.#marks.set(a(cpu, w)),
      capture: (cpu) => this.#trap(cpu, 'capture'),
      throw: (cpu, w) => this.#trap(cpu, 'throw', ra(w)),
      rfi: (cpu) => void (cpu.nextPc = (this.special.srr0 & ~3) >>> 0),
    };
  }

  has(unit: NonNullable<Row['unit']>): boolean {
    return hasUnit(this.#units, unit);
  }

  intercept({ mnemonic, access }: Row, execute: Execute): Execute {
    if (mnemonic === 'bclr' && this.#units.underflow) {
      return (cpu, w) => {
        const base = this.special.stackBase;
        const atBottom = base !== 0 && cpu.registers[REGISTERS.stack] === base;
        if (atBottom && !(w & LK) && isTaken(cpu, w, rt(w))) this.#trap(cpu, 'underflow');
        else execute(cpu, w);
      };
    }
    const usesBase = access !== undefined;
    if (!this.#units.forwarding || !(usesBase || mnemonic === 'dcbz')) return execute;
    return (cpu, w) => {
      if (usesBase && ra(w) !== 0 && !this.#checkFresh(cpu, ra(w))) return;
      cpu.storeSize = 0;
      execute(cpu, w);
      if (cpu.storeSize !== 0) this.#marks.clear(cpu.storeAddress, cpu.storeSize);
    };
  }

  readSpecial(_: Processor, name: Special): number {
    return this.special[name];
  }

  writeSpecial(_: Processor, name: Special, value: number): void {
    this.special[name] = value;
  }

  watchStackPointer(cpu: Processor, value: number): void {
    if (!this.#units.stackLimit || value >= this.special.stackLimit) return;
    this.#trap(cpu, 'overflow');
    cpu.stop('coprocessor');
  }

  /** Runs a trap's whole routine, or takes its interrupt, or does the copier's share and then perhaps an interrupt. */
  handle(cpu: Processor, trap: Trap): void {
    const { cause, register, address } = trap;
    const special = this.special;
    if (this.#units.sequencer) {
      this.#routines ??= new Routines(cpu, this.#marks);
      cpu.pc = this.#routines.run(trap, special.stackBase) >>> 0;
      return;
    }
    if (CAUSES_WITH_ADDRESS.includes(cause)) special.dar = address >>> 0;
    if (CAUSES_WITH_REGISTER.includes(cause)) {
      special.trapRegister = register;
      special.trapValue = cpu.registers[register];
    }
    const copier = this.#units.copier ? (this.#copier ??= new Copier(cpu, this.#marks)) : undefined;
    const { onward, vector } = copier?.run(trap, special.stackBase) ?? interruptFor(cause, cpu.pc);
    special.srr0 = onward >>> 0;
    cpu.pc = vector ?? special.srr0;
  }

  /** The instruction must then do nothing. */
  #trap(cpu: Processor, cause: TrapCause, register = 0, address = 0): void {
    this.pending = { cause, register, address };
    cpu.refuse(address);
  }

  /** An instruction that traps if rS is younger than its address. */
  #guarded(cause: TrapCause, addressOf: typeof displaced, effect: Effect): Execute {
    return (cpu, w) => {
      const address = addressOf(cpu, w);
      const value = s(cpu, w);
      if (isStackPointer(value) && value < (address | 0)) this.#trap(cpu, cause, rt(w), address);
      else effect(cpu, address, value);
    };
  }

  /** Answers whether the instruction may go on. */
  #checkFresh(cpu: Processor, register: number): boolean {
    const isStale = this.#marks.isStale(cpu.state[register]);
    if (isStale) this.#trap(cpu, 'forwarding', register);
    return !isStale;
  }
}
