/** Moves many values at once, as arguments and joins need. */
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import type { Operand } from '../flow/flow.ts';
import type { Allocator } from './allocator.ts';

/** Places are numbered: the registers, then the slots from here. */
export const FIRST_SLOT = 32;

export interface Move {
  readonly to: number;
  readonly value: Operand;
}

export function toRegisters(registers: readonly number[], operands: readonly Operand[]): Move[] {
  return operands.map((value, i) => ({ to: registers[i], value }));
}

/** Leaves the allocator's state as it was, for the caller to replace. */
export function moveAll(allocator: Allocator, moves: readonly Move[]): void {
  const { state } = allocator;
  const constants: Move[] = [];
  let pending: { to: number; from: number }[] = [];
  for (const move of moves) {
    const { to, value } = move;
    const [register, slot] = [state.registerOf(value), state.slotOf(value)];
    if (value.kind === 'constant' || value.kind === 'address') constants.push(move);
    else if (register < 0 && slot < 0) throw new Error('a value is nowhere');
    else if (to !== register && (slot < 0 || to !== FIRST_SLOT + slot))
      pending.push({ to, from: register >= 0 ? register : FIRST_SLOT + slot });
  }

  while (pending.length > 0) {
    const sources = new Set(pending.map(({ from }) => from));
    const ready = pending.filter(({ to }) => !sources.has(to));
    for (const { to, from } of ready) copy(allocator, to, from);
    pending = pending.filter(({ to }) => sources.has(to));
    if (ready.length > 0) continue;
    const blocked = pending[0].to;
    copy(allocator, REGISTERS.scratch, blocked);
    for (const move of pending) if (move.from === blocked) move.from = REGISTERS.scratch;
  }
  for (const { to, value } of constants) {
    if (to < FIRST_SLOT) allocator.use(value, to);
    else copy(allocator, to, allocator.use(value));
  }
}

function copy(allocator: Allocator, to: number, from: number): void {
  if (from >= FIRST_SLOT) {
    const register = to < FIRST_SLOT ? to : allocator.secondScratch;
    allocator.loadSlot(register, from - FIRST_SLOT);
    from = register;
  }
  if (to >= FIRST_SLOT) allocator.storeSlot(from, to - FIRST_SLOT);
  else allocator.code.move(to, from);
}
