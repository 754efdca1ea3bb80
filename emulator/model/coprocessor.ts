import type { Mnemonic, MnemonicOf } from '../../hdl/processor/architecture/instructions.ts';
import type { SpecialRegisterOf } from '../../hdl/processor/architecture/special-registers.ts';
import type { Execute, Processor } from './processor.ts';

/**
 * All that a coprocessor adds to the model. Its instructions and registers are the rows that it owns in the
 * architecture's tables, so a new row there is a type error until it has a meaning here. Without a coprocessor those
 * rows are illegal instructions.
 *
 * Any of these functions may call `cpu.stop('coprocessor')`, which is precise if it comes before any change of state.
 */
export interface Coprocessor {
  /** Undefined where the instruction's unit is left out. */
  readonly instructions: Readonly<Record<MnemonicOf<'coprocessor'>, Execute | undefined>>;

  /** Adds to the meaning of any instruction that the coprocessor watches. Called once for each row. */
  intercept(mnemonic: Mnemonic, execute: Execute): Execute;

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
