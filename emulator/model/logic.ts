/** Logic, rotates and shifts, all of which write RA. */
import { MB, ME, RC } from '../../hdl/processor/architecture/fields.ts';
import { setCarry } from './arithmetic.ts';
import { a, b, ra, rb, s, unsigned } from './operands.ts';
import type { Execute, Processor } from './processor.ts';

function finish(cpu: Processor, word: number, variant: number, result: number): void {
  cpu.set(ra(word), result);
  if (variant & RC) cpu.compare(0, result, 0);
}

function rotate(value: number, amount: number): number {
  return (value << amount) | (value >>> (32 - amount));
}

/** Ones from bit MB to bit ME, counted from the top, wrapping round if MB comes later. */
export function rotateMask(word: number): number {
  const begin = (word >>> MB.shift) & 31;
  const end = (word >>> ME.shift) & 31;
  const from = -1 >>> begin;
  const upTo = -1 << (31 - end);
  return begin <= end ? from & upTo : from | upTo;
}

/** The carry says that a negative number lost some ones, so that `addze` can round a quotient toward zero. */
function shiftAlgebraic(cpu: Processor, word: number, amount: number): void {
  const value = s(cpu, word);
  const result = value >> Math.min(amount, 31);
  finish(cpu, word, word, result);
  setCarry(cpu, value < 0 && (amount > 31 || result << amount !== value));
}

export const LOGIC = {
  'andi.': (cpu, w) => finish(cpu, w, RC, s(cpu, w) & unsigned(w)),
  'andis.': (cpu, w) => finish(cpu, w, RC, s(cpu, w) & (w << 16)),
  ori: (cpu, w) => cpu.set(ra(w), s(cpu, w) | unsigned(w)),
  oris: (cpu, w) => cpu.set(ra(w), s(cpu, w) | (w << 16)),
  xori: (cpu, w) => cpu.set(ra(w), s(cpu, w) ^ unsigned(w)),
  xoris: (cpu, w) => cpu.set(ra(w), s(cpu, w) ^ (w << 16)),
  and: (cpu, w) => finish(cpu, w, w, s(cpu, w) & b(cpu, w)),
  andc: (cpu, w) => finish(cpu, w, w, s(cpu, w) & ~b(cpu, w)),
  or: (cpu, w) => finish(cpu, w, w, s(cpu, w) | b(cpu, w)),
  orc: (cpu, w) => finish(cpu, w, w, s(cpu, w) | ~b(cpu, w)),
  xor: (cpu, w) => finish(cpu, w, w, s(cpu, w) ^ b(cpu, w)),
  nand: (cpu, w) => finish(cpu, w, w, ~(s(cpu, w) & b(cpu, w))),
  nor: (cpu, w) => finish(cpu, w, w, ~(s(cpu, w) | b(cpu, w))),
  eqv: (cpu, w) => finish(cpu, w, w, ~(s(cpu, w) ^ b(cpu, w))),
  extsb: (cpu, w) => finish(cpu, w, w, (s(cpu, w) << 24) >> 24),
  extsh: (cpu, w) => finish(cpu, w, w, (s(cpu, w) << 16) >> 16),
  cntlzw: (cpu, w) => finish(cpu, w, w, Math.clz32(s(cpu, w))),

  rlwinm: (cpu, w) => finish(cpu, w, w, rotate(s(cpu, w), rb(w)) & rotateMask(w)),
  rlwnm: (cpu, w) => finish(cpu, w, w, rotate(s(cpu, w), b(cpu, w) & 31) & rotateMask(w)),
  rlwimi: (cpu, w) => finish(cpu, w, w, (rotate(s(cpu, w), rb(w)) & rotateMask(w)) | (a(cpu, w) & ~rotateMask(w))),
  slw: (cpu, w) => finish(cpu, w, w, b(cpu, w) & 32 ? 0 : s(cpu, w) << b(cpu, w)),
  srw: (cpu, w) => finish(cpu, w, w, b(cpu, w) & 32 ? 0 : (s(cpu, w) >>> b(cpu, w)) | 0),
  sraw: (cpu, w) => shiftAlgebraic(cpu, w, b(cpu, w) & 63),
  srawi: (cpu, w) => shiftAlgebraic(cpu, w, rb(w)),
} satisfies Record<string, Execute>;
