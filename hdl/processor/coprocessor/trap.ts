import { TRAP_CAUSES, type TrapCause } from '../architecture/traps.ts';
import { Candidate, RegisterNumber } from '../core/stages.ts';
import { Bit, enumeration, input, output, select, struct, type Enum, type Value } from '../../language/index.ts';
import { Access, Upcoming, Word, Written } from '../memory/ports.ts';

export const Cause = enumeration('TrapCause', TRAP_CAUSES);

/** The seam of the stack limit, the TRO check and the underflow unit. */
export const CHECK_PORTS = {
  candidate: input(Candidate),
  /** r1, and the special registers that bound the stack cache. */
  stackPointer: input(Word),
  limit: input(Word),
  base: input(Word),
  trap: output(Bit),
};

/** A table with an entry for each cause that can occur. `causes` starts as `TRAP_CAUSES` does. */
export function byCause<C extends TrapCause, V extends Value>(
  cause: Enum<TrapCause>,
  causes: readonly C[],
  entry: (cause: C) => V,
): V {
  const entries = causes.map(entry);
  return select(cause.pack(), entries, entries[0]);
}

/** A trap of the instruction in the memory stage. `address` is its result or effective address. */
export const Trap = struct('Trap', { valid: Bit, cause: Cause, pc: Word, register: RegisterNumber, address: Word });

/** A trap one cycle later, when the contents of its register have been read. */
export const TakenTrap = struct('TakenTrap', { valid: Bit, cause: Cause, register: RegisterNumber, value: Word });

/** A store by the sequencer or the copier to the stack, which sets the mark of its doubleword or clears it. */
export const MarkWrite = struct('MarkWrite', { valid: Bit, address: Word, marked: Bit });

/** The sequencer's or copier's use of memory. `next` replaces the core's when valid, and `access` when `borrowed`. */
export const MemoryUse = struct('MemoryUse', {
  next: Upcoming,
  borrowed: Bit,
  access: Access,
  sideNext: Upcoming,
  sideWrite: Written,
});
