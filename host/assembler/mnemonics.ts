/** A constructor for every instruction and the usual extended mnemonics, with operands in assembly order. */
import {
  BRANCH_CONDITIONS,
  BRANCH_IF,
  TRAP_ALWAYS,
  TRAP_CONDITIONS,
} from '../../hdl/processor/architecture/conditions.ts';
import type { BranchCondition, TrapCondition } from '../../hdl/processor/architecture/conditions.ts';
import { OPCODES } from '../../hdl/processor/architecture/encoding.ts';
import type { INSTRUCTIONS, Mnemonic, Spelling } from '../../hdl/processor/architecture/instructions.ts';
import { SPECIAL_REGISTERS } from '../../hdl/processor/architecture/special-registers.ts';
import { hi, lo, type Instruction, type Label, type Operand } from './program.ts';

type OperandsFor<Fields extends readonly unknown[]> = { -readonly [I in keyof Fields]: Operand };

type Basic = {
  [M in Mnemonic as Spelling<M>]: (...operands: OperandsFor<(typeof INSTRUCTIONS)[M]['operands']>) => Instruction;
};

/** Conditional branches test cr0 unless given another field, last. */
type Branches = Record<`b${BranchCondition}${'' | 'l'}`, (target: Operand, field?: number) => Instruction> &
  Record<`b${BranchCondition}${'lr' | 'lrl' | 'ctr' | 'ctrl'}`, (field?: number) => Instruction>;

type Traps = Record<`tw${TrapCondition}${'' | 'i'}`, (ra: number, other: Operand) => Instruction>;

/** An instruction whose spelling is known only at run time. */
export function instruction(spelling: Spelling, operands: readonly Operand[]): Instruction {
  return { kind: 'instruction', spelling, operands };
}

const basic = Object.fromEntries(
  Object.values(OPCODES).map(({ spelling }) => [spelling, (...operands: Operand[]) => instruction(spelling, operands)]),
) as unknown as Basic;

const branches = Object.fromEntries(
  Object.entries(BRANCH_CONDITIONS).flatMap(([name, { options, bit }]) => [
    ...(['', 'l'] as const).map((suffix) => [
      `b${name}${suffix}`,
      (target: Operand, field = 0) => instruction(`bc${suffix}`, [options, 4 * field + bit, target]),
    ]),
    ...(['lr', 'lrl', 'ctr', 'ctrl'] as const).map((suffix) => [
      `b${name}${suffix}`,
      (field = 0) => instruction(`bc${suffix}`, [options, 4 * field + bit]),
    ]),
  ]),
) as Branches;

const traps = Object.fromEntries(
  Object.entries(TRAP_CONDITIONS).flatMap(([name, bits]) =>
    (['', 'i'] as const).map((suffix) => [
      `tw${name}${suffix}`,
      (ra: number, other: Operand) => instruction(`tw${suffix}`, [bits, ra, other]),
    ]),
  ),
) as Traps;

const { xer, lr, ctr } = SPECIAL_REGISTERS;

const extended = {
  nop: () => basic.ori(0, 0, 0),
  li: (rt: number, value: Operand) => basic.addi(rt, 0, value),
  lis: (rt: number, value: Operand) => basic.addis(rt, 0, value),
  mr: (ra: number, rs: number) => basic.or(ra, rs, rs),
  'mr.': (ra: number, rs: number) => basic['or.'](ra, rs, rs),
  not: (ra: number, rs: number) => basic.nor(ra, rs, rs),
  sub: (rt: number, ra: number, rb: number) => basic.subf(rt, rb, ra),
  subi: (rt: number, ra: number, value: number) => basic.addi(rt, ra, -value),
  rotlwi: (ra: number, rs: number, n: number) => basic.rlwinm(ra, rs, n, 0, 31),
  slwi: (ra: number, rs: number, n: number) => basic.rlwinm(ra, rs, n, 0, 31 - n),
  srwi: (ra: number, rs: number, n: number) => basic.rlwinm(ra, rs, -n & 31, n, 31),
  clrlwi: (ra: number, rs: number, n: number) => basic.rlwinm(ra, rs, 0, n, 31),
  clrrwi: (ra: number, rs: number, n: number) => basic.rlwinm(ra, rs, 0, 0, 31 - n),
  cmpw: (ra: number, rb: number, field = 0) => basic.cmp(field, ra, rb),
  cmpwi: (ra: number, value: Operand, field = 0) => basic.cmpi(field, ra, value),
  cmplw: (ra: number, rb: number, field = 0) => basic.cmpl(field, ra, rb),
  cmplwi: (ra: number, value: Operand, field = 0) => basic.cmpli(field, ra, value),
  blr: () => basic.bclr(BRANCH_IF.always, 0),
  blrl: () => basic.bclrl(BRANCH_IF.always, 0),
  bctr: () => basic.bcctr(BRANCH_IF.always, 0),
  bctrl: () => basic.bcctrl(BRANCH_IF.always, 0),
  bdnz: (target: Operand) => basic.bc(BRANCH_IF.countNonzero, 0, target),
  bdz: (target: Operand) => basic.bc(BRANCH_IF.countZero, 0, target),
  trap: () => basic.tw(TRAP_ALWAYS, 0, 0),
  mtcr: (rs: number) => basic.mtcrf(0xff, rs),
  mfxer: (rt: number) => basic.mfspr(rt, xer.number),
  mtxer: (rs: number) => basic.mtspr(xer.number, rs),
  mflr: (rt: number) => basic.mfspr(rt, lr.number),
  mtlr: (rs: number) => basic.mtspr(lr.number, rs),
  mfctr: (rt: number) => basic.mfspr(rt, ctr.number),
  mtctr: (rs: number) => basic.mtspr(ctr.number, rs),
};

/** `op.lwz(3, 8, 1)` is `lwz r3,8(r1)`; `op['addo.'](3, 4, 5)`; `op.beq(done, 7)` tests cr7. */
export const op: Readonly<Basic & Branches & Traps & typeof extended> = {
  ...basic,
  ...branches,
  ...traps,
  ...extended,
};

/** Puts any 32-bit constant in a register, in one instruction where it can. */
export function loadConstant(rt: number, value: number): Instruction[] {
  if (!Number.isInteger(value) || value < -(2 ** 31) || value >= 2 ** 32) {
    throw new RangeError(`${value} does not fit in a word`);
  }
  if ((value << 16) >> 16 === (value | 0)) return [op.li(rt, value | 0)];
  const upper = op.lis(rt, value >> 16);
  return (value & 0xffff) === 0 ? [upper] : [upper, op.ori(rt, rt, value & 0xffff)];
}

/** Puts an address in a register, in two instructions. */
export function loadAddress(rt: number, target: Label, addend = 0): Instruction[] {
  return [op.lis(rt, hi(target, addend)), op.ori(rt, rt, lo(target, addend))];
}
