/** Reads the operands that most instructions share, with constant shifts that V8 folds into each caller. */
import { RA, RB, RT } from '../../hdl/processor/architecture/fields.ts';
import type { Processor } from './processor.ts';

const RT_SHIFT = RT.shift;
const RA_SHIFT = RA.shift;
const RB_SHIFT = RB.shift;

/** The field that holds RT, RS, BT, BO or TO. */
export const rt = (word: number): number => (word >>> RT_SHIFT) & 31;
/** The field that holds RA, BA or BI. */
export const ra = (word: number): number => (word >>> RA_SHIFT) & 31;
/** The field that holds RB, BB or SH. */
export const rb = (word: number): number => (word >>> RB_SHIFT) & 31;
/** BF, the upper three bits of the RT field. */
export const bf = (word: number): number => rt(word) >> 2;
/** SI or D. */
export const signed = (word: number): number => (word << 16) >> 16;
export const unsigned = (word: number): number => word & 0xffff;

/** The signed contents of RS, RA and RB. */
export const s = (cpu: Processor, word: number): number => cpu.state[rt(word)];
export const a = (cpu: Processor, word: number): number => cpu.state[ra(word)];
export const b = (cpu: Processor, word: number): number => cpu.state[rb(word)];
/** The contents of RA, or zero in place of r0's. */
export const base = (cpu: Processor, word: number): number => (ra(word) === 0 ? 0 : a(cpu, word));
