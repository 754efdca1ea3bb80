import type { Operand, Temp } from '../flow/flow.ts';
import type { Frame } from './frame.ts';

/** In a slot that is free and holds zero. */
export const CLEARED = 'cleared';

/** Where the live temps are at one place in the code. Each is in a register, in a slot of the frame, or in both. */
export class State {
  registers = new Array<Temp | undefined>(32).fill(undefined);
  /** For a register that is known not to be stale, its tag. */
  fresh = new Array<number | undefined>(32).fill(undefined);
  slots: (Temp | typeof CLEARED | undefined)[] = [];
  frame: Frame | undefined;

  clone(): State {
    const copy = Object.create(State.prototype) as State;
    copy.registers = this.registers.slice();
    copy.fresh = this.fresh.slice();
    copy.slots = this.slots.slice();
    copy.frame = this.frame;
    return copy;
  }

  /** -1 if it is in none. */
  registerOf(operand: Operand): number {
    return operand.kind === 'temp'
      ? this.registers.indexOf(operand)
      : operand.kind === 'register'
        ? operand.number
        : -1;
  }

  /** -1 if it is in none. */
  slotOf(operand: Operand): number {
    return operand.kind === 'temp' ? this.slots.indexOf(operand) : -1;
  }

  put(register: number, temp: Temp | undefined): void {
    this.registers[register] = temp;
    this.fresh[register] = undefined;
  }

  /** Gives a temp the lowest free slot. */
  takeSlot(temp: Temp): number {
    if (temp.raw) throw new Error('a raw word is live across a call, or there are too few registers for it');
    let slot = 0;
    while (typeof this.slots[slot] === 'object') slot++;
    this.slots[slot] = temp;
    this.frame!.needSlots(slot + 1);
    return slot;
  }

  release(temp: Temp): void {
    const [register, slot] = [this.registerOf(temp), this.slotOf(temp)];
    if (register >= 0) this.put(register, undefined);
    if (slot >= 0) this.slots[slot] = undefined;
  }

  keepOnly(live: ReadonlySet<Temp>): void {
    const { registers, slots } = this;
    for (let i = 0; i < registers.length; i++) if (registers[i] && !live.has(registers[i]!)) this.put(i, undefined);
    for (let i = 0; i < slots.length; i++)
      if (typeof slots[i] === 'object' && !live.has(slots[i] as Temp)) slots[i] = undefined;
  }

  /** After anything that may have evicted an object. */
  doubtFreshness(): void {
    this.fresh.fill(undefined);
  }

  /** The free register that a temp would like best, if any of `pool` is free. */
  choose(temp: Temp, pool: readonly number[]): number | undefined {
    const hint = hintOf(temp);
    return hint !== undefined && !this.registers[hint] && pool.includes(hint)
      ? hint
      : pool.find((r) => !this.registers[r]);
  }
}

/** Hints can form a cycle through a loop's parameters, so only a few are followed. */
function hintOf(temp: Temp): number | undefined {
  let { hint } = temp;
  for (let steps = 0; typeof hint === 'object' && steps < 6; steps++) hint = hint.hint;
  return typeof hint === 'number' ? hint : undefined;
}
