import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../assembler/mnemonics.ts';
import type { Instruction } from '../../../assembler/program.ts';
import type { Operand } from '../flow/flow.ts';
import { isSigned16 } from '../flow/operations.ts';
import type { Allocator } from './allocator.ts';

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

/** The operands are gathered. With `spare`, r0 is free to hold a part. */
export function addressOf(allocator: Allocator, base: Operand, offset: Operand, spare: boolean): Address {
  const { code } = allocator;
  if (base.kind === 'constant' && offset.kind === 'constant') {
    const address = (base.value + offset.value) | 0;
    const near = address - MEMORY_MAP.statics;
    if (isSigned16(near)) return { base: REGISTERS.statics, offset: near, indexed: false };
    code.emit(op.lis(allocator.secondScratch, (address + 0x8000) >> 16));
    return { base: allocator.secondScratch, offset: (address << 16) >> 16, indexed: false };
  }
  // The pointer must be the base, which is the register that the forwarding unit checks. A constant is never stale.
  if (base.kind === 'constant') return addressOf(allocator, offset, base, spare);
  if (offset.kind === 'constant' && isSigned16(offset.value))
    return { base: allocator.use(base), offset: offset.value, indexed: false };
  const scratch = offset.kind === 'constant' && !spare ? allocator.secondScratch : REGISTERS.scratch;
  return { base: allocator.use(base), offset: allocator.use(offset, scratch), indexed: true };
}
