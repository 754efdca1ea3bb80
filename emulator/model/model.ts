import { isFloatingPoint, rowIndex } from '../../hdl/processor/architecture/decoding.ts';
import { ROWS } from '../../hdl/processor/architecture/encoding.ts';
import type { Mnemonic, MnemonicOf } from '../../hdl/processor/architecture/instructions.ts';
import { PAGE_BYTES } from '../../hdl/processor/architecture/memory-map.ts';
import type { Memory } from '../process/memory.ts';
import { pageOf } from '../process/pages.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { CONTROL } from './control.ts';
import { LOGIC } from './logic.ts';
import { Processor, Stopped, type Coprocessor, type Execute } from './processor.ts';
import type { Stop } from './stop.ts';
import { STORAGE } from './storage.ts';

const STANDARD: Record<MnemonicOf<'standard'>, Execute> = { ...ARITHMETIC, ...LOGIC, ...STORAGE, ...CONTROL };

/** A page that is not mapped holds only zeros, so a jump to one comes here. */
const unknown: Execute = (cpu, word) => {
  if (cpu.memory.pages?.[pageOf(cpu.pc)] === 0) cpu.stop('wild-fetch', cpu.pc);
  cpu.stop(isFloatingPoint(word) ? 'floating-point' : 'illegal-instruction');
};

function stopOf(thrown: unknown): Stop {
  if (thrown instanceof Stopped) return thrown.stop;
  throw thrown;
}

/**
 * The instruction-level model. It serves no system call and handles no fault: it stops before the instruction, and
 * the driver either gives up, or changes the state and runs it again, or does its work and calls `retire`.
 */
export class Model extends Processor {
  /** By row, with one more entry for words that are in no row. */
  readonly #dispatch: readonly Execute[];

  constructor(memory: Memory, coprocessor?: Coprocessor, state?: Int32Array, udi?: Execute) {
    super(memory, coprocessor, state);
    const meanings: Partial<Record<Mnemonic, Execute>> = { ...STANDARD, ...coprocessor?.instructions, udi };
    const rows = ROWS.map((row) => {
      const execute = meanings[row.mnemonic];
      if (!execute || (row.unit && !coprocessor?.has(row.unit))) return unknown;
      return coprocessor?.intercept(row, execute) ?? execute;
    });
    this.#dispatch = [...rows, unknown];
  }

  /** Executes one instruction, and leaves what it wrote in `written`, `storeAddress`, `storeSize` and `storeValue`. */
  step(): Stop | undefined {
    const { pc, memory } = this;
    this.written = 0;
    this.storeSize = 0;
    this.refusal = undefined;
    try {
      if (pc < PAGE_BYTES || pc >= memory.size) this.stop('wild-fetch', pc);
      const word = memory.words[pc >>> 2] | 0;
      this.nextPc = pc + 4;
      this.#dispatch[rowIndex(word)](this, word);
    } catch (thrown) {
      return stopOf(thrown);
    }
    if (this.refusal) return this.refusal;
    this.pc = this.nextPc;
    this.instructions++;
    return undefined;
  }

  /** Executes until an instruction stops. Returns nothing if `maxInstructions` complete first. */
  run(maxInstructions: number): Stop | undefined {
    for (let i = 0; i < maxInstructions; i++) {
      const stop = this.step();
      if (stop) return stop;
    }
    return undefined;
  }

  /** Runs work of the coprocessor's, which may meet a wild address as an instruction may. */
  attempt<T>(work: () => T): T | Stop {
    try {
      return work();
    } catch (thrown) {
      return stopOf(thrown);
    }
  }

  /** Counts the instruction that stopped as complete, and moves on to the next. */
  retire(): void {
    this.pc += 4;
    this.instructions++;
  }
}
