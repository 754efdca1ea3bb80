import { OPCODES, type Row } from '../../../hdl/processor/architecture/encoding.ts';
import type { Field } from '../../../hdl/processor/architecture/fields.ts';
import { instruction } from '../../../host/assembler/mnemonics.ts';
import type { Instruction, Operand } from '../../../host/assembler/program.ts';
import type { Random } from './random.ts';

/** The register that holds `DATA_ADDRESS` throughout a stream. */
export const DATA = 2;
/** Its lower half is zero, so that `oris` can turn an offset into an address. */
export const DATA_ADDRESS = 0x20000;

/** Random accesses start within `SCRATCH_SPAN` bytes, after a margin that takes displacements and long strings. */
export const MARGIN = 128;
export const SCRATCH_SPAN = 4096;
export const SCRATCH_BYTES = SCRATCH_SPAN + 3 * MARGIN;

/** The registers that a stream may change. */
export const FREE_REGISTERS: readonly number[] = [0, ...Array.from({ length: 29 }, (_, i) => i + 3)];

/** Chooses a stream's operands, mostly from a few that are in fashion, so that neighbours depend on each other. */
export class StreamContext {
  readonly random: Random;
  readonly portable: boolean;
  readonly #recent = [3, 4, 5];

  constructor(random: Random, portable: boolean) {
    this.random = random;
    this.portable = portable;
  }

  /** A free register other than those given. */
  register(...except: number[]): number {
    for (;;) {
      if (this.random.chance(0.1)) this.#recent[this.random.between(0, 2)] = this.random.pick(FREE_REGISTERS);
      const register = this.random.pick(this.#recent);
      if (!except.includes(register)) return register;
    }
  }

  operand(field: Field): number {
    const { random } = this;
    if (field.kind === 'register' || field.kind === 'base') return this.register();
    if (field.kind === 'condition-field' && random.chance(0.7)) return random.between(0, 1);
    if (field.kind === 'condition-bit' && random.chance(0.7)) return random.between(0, 7);
    return random.operand(field);
  }

  /** Any variant of `row`, by default with any operands. */
  any(row: Row, operands: readonly Operand[] = row.operands.map((field) => this.operand(field))): Instruction {
    return instruction(
      this.random.pick(Object.values(OPCODES).filter((opcode) => opcode.row === row)).spelling,
      operands,
    );
  }
}
