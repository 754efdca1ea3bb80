/** Selects the instructions of a call that is not a tail call. */
import { CLOSURE, TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../assembler/mnemonics.ts';
import type { Action, Instruction, Operand, Temp } from '../flow/flow.ts';
import type { Allocator } from './allocator.ts';
import type { Code } from './code.ts';
import { CLOSURE_REGISTER, SECOND_SCRATCH } from './conventions.ts';
import { Frame, slotOffset, type Site, type Slots } from './frame.ts';
import { moveAll, toRegisters } from './moves.ts';

type Call = Extract<Action, { kind: 'call' }>;

const { scratch: R0, result: RESULT } = REGISTERS;

/** Readies the count register for a call to an unknown procedure. The branch waits for it, so it comes early. */
export function loadCode(code: Code, closure = CLOSURE_REGISTER): void {
  code.emitAll([op.lwz(R0, CLOSURE.code - TAGS.procedure, closure), op.mtctr(R0)]);
}

export function loadCodeOf(allocator: Allocator, closure: Operand): void {
  allocator.gather([closure], false);
  loadCode(allocator.code, allocator.use(closure, SECOND_SCRATCH));
}

/** Values stay in the procedure's frame from one call to the next, and come back only when they are used. */
export function callInFrame(allocator: Allocator, instruction: Instruction, call: Call): void {
  const { state } = allocator;
  const { dying, result } = instruction;
  allocator.needFrame();
  state.registers.forEach((temp, register) => temp && !dying.includes(temp) && allocator.save(register));
  passArguments(allocator, instruction, call);
  branch(allocator.code, call, allocator.site());
  if (result?.kind === 'temp') allocator.define(result, RESULT);
}

/** The frame may come to be shared, so it is written once, and all in it is taken out when the call returns. */
export function callWithNewFrame(allocator: Allocator, instruction: Instruction, call: Call): void {
  const { code, state, sequence } = allocator;
  const { dying, result } = instruction;
  const live = [...new Set([...state.registers, ...state.slots])].filter(
    (temp): temp is Temp => typeof temp === 'object' && !dying.includes(temp),
  );
  if (live.some(({ raw }) => raw)) throw new Error('a raw word is live across a call');
  const frame = new Frame();
  frame.needSlots(live.length);
  allocator.push(frame);
  live.forEach((temp, i) => code.emit(op.stw(allocator.use(temp), slotOffset(sequence.slots, i), sequence.slots.base)));
  passArguments(allocator, instruction, call);
  const site = branch(code, call, { frame, slots: live.map((_, i) => i), registers: 0 });
  if (!result) return;

  state.slots = [];
  if (result.kind === 'temp') allocator.define(result, RESULT);
  const homes = live.map((temp) => settle(allocator, temp));
  const restore = (slots: Slots): void =>
    homes.forEach((register, i) => {
      code.emit(op.lwz(register, slotOffset(slots, i), slots.base));
      if (register === R0) allocator.storeSlot(R0, state.slotOf(live[i]));
    });
  if (sequence.resume) {
    site.alternative = sequence.resume(code, frame, restore);
  } else {
    restore(sequence.slots);
    sequence.pop(code, frame);
  }
}

/** Gives a temp a register, or else a slot, which it reaches through r0. */
function settle(allocator: Allocator, temp: Temp): number {
  if (allocator.state.choose(temp, allocator.convention.pool) !== undefined) return allocator.define(temp);
  allocator.needFrame();
  allocator.state.takeSlot(temp);
  return R0;
}

function passArguments(allocator: Allocator, { operands, dying }: Instruction, { callee }: Call): void {
  const { state } = allocator;
  if (!callee.label) loadCodeOf(allocator, operands[0]);
  moveAll(allocator, toRegisters(callee.registers, operands));
  for (const temp of dying) state.release(temp);
  state.registers.fill(undefined);
  state.doubtFreshness();
}

function branch(code: Code, { callee, expectation, transparent }: Call, site: Site): Site {
  const siteAfter = { ...site, expectation, transparent };
  code.emit(callee.label ? op.bl(callee.label) : op.bctrl(), { siteAfter });
  return siteAfter;
}
