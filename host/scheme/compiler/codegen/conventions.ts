/** How compiled code uses the registers that hdl/processor/architecture/registers.ts leaves to it. A call preserves none. */
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import type { Declarations } from '../expanded/declarations.ts';
import type { Clause, Local } from '../tree/tree.ts';

const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** In a call to an unknown procedure, the ninth holds the list of all further arguments. */
export const ARGUMENT_REGISTERS: readonly number[] = [...range(3, 10), ...range(12, 14)];

export const CLOSURE_REGISTER = 11;

/** In a call to an unknown procedure: the number of arguments, as a fixnum. */
export const COUNT_REGISTER = 15;

/** Always holds `TAG_RULER`. Rotated by a value, it has bit n set just if the value's tag is n, so one `rlwnm.` tests that. */
export const RULER_REGISTER = 16;
export const TAG_RULER = 0x0101_0101;

/** Like r0 it holds nothing from one operation to the next, but it can be a base, and handlers preserve it. */
export const SECOND_SCRATCH = 17;

/** The registers in which a program keeps values. */
export const PROGRAM_REGISTERS: readonly number[] = range(3, COUNT_REGISTER);

/** Handlers have registers of their own, so they save nothing. Their arguments and result start at the first. */
export const HANDLER_REGISTERS: readonly number[] = range(REGISTERS.keeper, REGISTERS.resume - 1);

/** While a handler runs, this holds the link register of a caller that has no frame. */
export const HANDLER_LINK = 27;

export interface Convention {
  readonly parameters: readonly number[];
  readonly result: number;
  /** The registers to allocate, best first. */
  readonly pool: readonly number[];
  readonly isHandler: boolean;
}

const PROGRAM: Convention = {
  parameters: ARGUMENT_REGISTERS,
  result: REGISTERS.result,
  pool: PROGRAM_REGISTERS.toReversed(),
  isHandler: false,
};

const ENTRY: Convention = { ...PROGRAM, parameters: [COUNT_REGISTER, ...ARGUMENT_REGISTERS] };

const HANDLER: Convention = {
  parameters: HANDLER_REGISTERS,
  result: HANDLER_REGISTERS[0],
  pool: HANDLER_REGISTERS.toReversed(),
  isHandler: true,
};

const ROOMY_HANDLER: Convention = { ...HANDLER, pool: [...HANDLER.pool, ...PROGRAM.pool] };

export function conventionOf(declared: Declarations): Convention {
  if (declared.handler !== undefined) return declared['all-registers'] ? ROOMY_HANDLER : HANDLER;
  return declared.entry ? ENTRY : PROGRAM;
}

/** The registers of a known call: those of its `count` operands, then of the `hidden` way to the free variables. */
export function passing(clause: Clause, count: number): { hidden: readonly Local[]; registers: readonly number[] } {
  const { representation, variable, free } = clause.procedure;
  const { parameters } = conventionOf(clause.declared);
  if (representation === 'closure') {
    return { hidden: [variable], registers: [...parameters.slice(0, count), CLOSURE_REGISTER] };
  }
  const hidden = representation === 'lifted' ? free : [];
  return { hidden, registers: parameters.slice(0, count + hidden.length) };
}
