import { op } from '../../../assembler/mnemonics.ts';
import type { Instruction } from '../../../assembler/program.ts';

/** The operands of a load or store. `offset` is a register's number if `indexed`. */
export interface Address {
  readonly base: number;
  readonly offset: number;
  readonly indexed: boolean;
}

const FORMS = {
  load: { 1: [op.lbz, op.lbzx], 4: [op.lwz, op.lwzx] },
  store: { 1: [op.stb, op.stbx], 4: [op.stw, op.stwx] },
  checkedStore: { 4: [op.stwt, op.stwtx] },
} as const;

function form(
  [displaced, indexedForm]: readonly (typeof op.lwz)[],
  register: number,
  { base, offset, indexed }: Address,
): Instruction {
  return indexed ? indexedForm(register, base, offset) : displaced(register, offset, base);
}

export const load = (width: 1 | 4, to: number, address: Address): Instruction => form(FORMS.load[width], to, address);
export const store = (width: 1 | 4, from: number, address: Address): Instruction =>
  form(FORMS.store[width], from, address);
export const checkedStore = (from: number, address: Address): Instruction => form(FORMS.checkedStore[4], from, address);

export function effectiveAddress(to: number, { base, offset, indexed }: Address): Instruction {
  return indexed ? op.add(to, base, offset) : op.addi(to, base, offset);
}
