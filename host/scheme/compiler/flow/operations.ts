/** The operations on words: what each computes, and the instructions that compute it. */
import { op } from '../../../assembler/mnemonics.ts';
import type { Instruction } from '../../../assembler/program.ts';

export interface Operation {
  /** On signed words. The result is cut to 32 bits. */
  fold(a: number, b: number): number | undefined;
  readonly commutes?: true;
  /** The right operand that changes nothing. */
  readonly neutral?: number;
  select(result: number, a: number, b: number): Instruction | Instruction[];
  /** For a constant right operand, if one instruction can hold it. */
  immediate?(result: number, a: number, b: number): Instruction | undefined;
}

export const isSigned16 = (value: number): boolean => value >= -0x8000 && value < 0x8000;
export const isUnsigned16 = (value: number): boolean => value >>> 16 === 0;

/** The operands of `rlwinm` for a mask whose ones form one run. */
export function runOfOnes(mask: number): [begin: number, end: number] | undefined {
  const lowest = mask & -mask;
  return mask !== 0 && ((mask + lowest) & mask) === 0 ? [Math.clz32(mask), Math.clz32(lowest)] : undefined;
}

const halves =
  (lower: typeof op.ori, upper: typeof op.oris): Operation['immediate'] =>
  (d, a, b) =>
    isUnsigned16(b) ? lower(d, a, b) : (b & 0xffff) === 0 ? upper(d, a, b >>> 16) : undefined;

const shiftBy =
  (shift: (d: number, a: number, count: number) => Instruction): Operation['immediate'] =>
  (d, a, b) =>
    b > 0 && b < 32 ? shift(d, a, b) : undefined;

/** A shift takes six bits of its count, as the machine's do. */
export const OPERATIONS: Readonly<Record<string, Operation>> = {
  move: { fold: (a) => a, select: (d, a) => (d === a ? [] : op.mr(d, a)) },
  add: {
    fold: (a, b) => a + b,
    commutes: true,
    neutral: 0,
    select: op.add,
    immediate: (d, a, b) =>
      isSigned16(b) ? op.addi(d, a, b) : (b & 0xffff) === 0 ? op.addis(d, a, b >> 16) : undefined,
  },
  subtract: {
    fold: (a, b) => a - b,
    neutral: 0,
    select: op.sub,
    immediate: (d, a, b) => (isSigned16(-b) ? op.addi(d, a, -b) : undefined),
  },
  /** -1 if a is below b, and otherwise 0. A sum has carried if it is below either of its terms. */
  borrow: {
    fold: (a, b) => (a >>> 0 < b >>> 0 ? -1 : 0),
    select: (d, a, b) => [op.subfc(0, b, a), op.subfe(d, 0, 0)],
  },
  multiply: {
    fold: Math.imul,
    commutes: true,
    neutral: 1,
    select: op.mullw,
    immediate: (d, a, b) => (isSigned16(b) ? op.mulli(d, a, b) : undefined),
  },
  multiplyHigh: {
    fold: (a, b) => Number((BigInt(a >>> 0) * BigInt(b >>> 0)) >> 32n),
    commutes: true,
    select: op.mulhwu,
  },
  multiplyHighSigned: { fold: (a, b) => Number((BigInt(a) * BigInt(b)) >> 32n), commutes: true, select: op.mulhw },
  divide: { fold: (a, b) => (b === 0 ? undefined : Math.trunc(a / b)), select: op.divw },
  divideUnsigned: { fold: (a, b) => (b === 0 ? undefined : Math.floor((a >>> 0) / (b >>> 0))), select: op.divwu },
  and: {
    fold: (a, b) => a & b,
    commutes: true,
    neutral: -1,
    select: op.and,
    immediate(d, a, b) {
      const run = runOfOnes(b);
      return run ? op.rlwinm(d, a, 0, ...run) : isUnsigned16(b) ? op['andi.'](d, a, b) : undefined;
    },
  },
  or: { fold: (a, b) => a | b, commutes: true, neutral: 0, select: op.or, immediate: halves(op.ori, op.oris) },
  xor: { fold: (a, b) => a ^ b, commutes: true, neutral: 0, select: op.xor, immediate: halves(op.xori, op.xoris) },
  shiftLeft: { fold: (a, b) => (b & 32 ? 0 : a << b), neutral: 0, select: op.slw, immediate: shiftBy(op.slwi) },
  shiftRight: { fold: (a, b) => (b & 32 ? 0 : a >>> b), neutral: 0, select: op.srw, immediate: shiftBy(op.srwi) },
  shiftRightSigned: {
    fold: (a, b) => a >> (b & 32 ? 31 : b),
    neutral: 0,
    select: op.sraw,
    immediate: shiftBy(op.srawi),
  },
  leadingZeros: { fold: (a) => Math.clz32(a), select: (d, a) => op.cntlzw(d, a) },
};
