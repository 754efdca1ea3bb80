/** Selects the instructions that end a block. */
import type { BranchCondition } from '../../../../hdl/processor/architecture/conditions.ts';
import { FIXNUM, IMMEDIATES, TAG_MASK } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../assembler/mnemonics.ts';
import type { Instruction } from '../../../assembler/program.ts';
import { constant } from '../flow/builder.ts';
import { REACH, type Ending, type Operand, type Temp, type Terminator, type Test } from '../flow/flow.ts';
import { isSigned16, isUnsigned16, runOfOnes } from '../flow/operations.ts';
import type { Allocator } from './allocator.ts';
import { loadCode, loadCodeOf } from './calls.ts';
import { RULER_REGISTER } from './conventions.ts';
import { registerMask } from './frame.ts';
import { requireValues } from './instructions.ts';
import { moveAll, toRegisters } from './moves.ts';
import type { State } from './state.ts';

const R0 = REGISTERS.scratch;

/** The operands are gathered. Sets cr0, and gives the condition under which the test holds. */
export function selectTest(allocator: Allocator, test: Test, operands: readonly Operand[]): BranchCondition {
  const { code, state } = allocator;
  const [a, b] = operands;
  const left = allocator.use(a);
  if (test.kind === 'bits') {
    if (b) code.emit(op.or(R0, left, allocator.use(b)));
    return selectBits(allocator, b ? R0 : left, test.mask, test.bits);
  }
  if (test.kind === 'identity') {
    const [first, second] = operands.map((operand): [number, boolean] => {
      const register = allocator.use(operand);
      return [register, (operand as Temp).reach > REACH.HEAP && state.fresh[register] === undefined];
    });
    if (first[1] || second[1]) allocator.checks.compareIdentity(code, first, second);
    else code.emit(op.cmpw(first[0], second[0]));
    return 'eq';
  }
  const { relation, unsigned } = test;
  const value = b.kind === 'constant' ? b.value : NaN;
  if (!unsigned && isSigned16(value)) code.emit(op.cmpwi(left, value));
  else if ((unsigned || relation === 'eq') && value >= 0 && isUnsigned16(value)) code.emit(op.cmplwi(left, value));
  else code.emit((unsigned ? op.cmplw : op.cmpw)(left, allocator.use(b)));
  return relation;
}

function selectBits(allocator: Allocator, register: number, mask: number, bits: number): BranchCondition {
  const { code } = allocator;
  if (mask === TAG_MASK && bits !== 0) {
    code.emit(op['rlwnm.'](R0, RULER_REGISTER, register, 31 - bits, 31 - bits));
    return 'ne';
  }
  const run = runOfOnes(mask);
  if (isUnsigned16(mask)) {
    code.emit(op['andi.'](R0, register, mask));
  } else if (run) {
    code.emit(op['rlwinm.'](R0, register, 0, ...run));
  } else {
    code.load(R0, mask);
    code.emit(op['and.'](R0, register, R0));
  }
  if (bits === 0) return 'eq';
  if (bits === mask && (mask & (mask - 1)) === 0) return 'ne';
  code.emit(
    isUnsigned16(bits) ? op.cmplwi(R0, bits) : op.cmpw(R0, allocator.use(constant(bits), allocator.secondScratch)),
  );
  return 'eq';
}

export interface Overflow {
  /** Where the values are once `undo` has run. */
  readonly state: State;
  readonly undo: readonly Instruction[];
}

/** Leaves overflow in cr0. The result may take the place of an operand, which the slow path then works out again. */
export function selectArithmetic(
  allocator: Allocator,
  ending: Extract<Ending, { kind: 'arithmetic' }>,
  terminator: Terminator,
): Overflow {
  const { code, state } = allocator;
  const { operation, result } = ending;
  const dies = (operand: Operand): operand is Temp =>
    operand.kind === 'temp' && !terminator.edges[0].target.live.has(operand);
  let [a, b] = terminator.operands;
  if (operation !== 'subtract' && (a.kind === 'constant' || (!dies(a) && dies(b)))) [a, b] = [b, a];
  const isScaled = operation === 'multiply' && b.kind === 'constant';
  const reusable = a !== b && !isScaled && dies(a) ? [a] : [];
  allocator.gather([a, b], true, reusable);
  const before = state.clone();
  const left = allocator.use(a);
  if (b.kind === 'constant') code.load(R0, isScaled ? b.value >> FIXNUM.shift : b.value);
  const right = b.kind === 'constant' ? R0 : allocator.use(b);
  for (const temp of reusable) state.release(temp);
  const to = allocator.define(result);
  const undo: Instruction[] = [];
  if (operation === 'add') {
    code.emit(op['addo.'](to, left, right));
    if (to === left) undo.push(op.sub(left, to, right));
  } else if (operation === 'subtract') {
    code.emit(op['subfo.'](to, right, left));
    if (to === left) undo.push(op.add(left, to, right));
  } else if (isScaled) {
    code.emit(op['mullwo.'](to, left, right));
  } else {
    code.emitAll([op.srawi(R0, left, FIXNUM.shift), op['mullwo.'](to, R0, right)]);
    if (to === left) undo.push(op.slwi(left, R0, FIXNUM.shift));
  }
  // The summary-overflow bit stays set until it is cleared.
  return { state: before, undo: [...undo, op.mcrxr(0)] };
}

/** The endings that have no edge. */
export function selectDeparture(allocator: Allocator, { ending, operands, young }: Terminator): void {
  const { code, checks, convention } = allocator;
  const { frame } = allocator.state;
  if (ending.kind === 'exit') {
    moveAll(allocator, toRegisters(ending.registers, operands));
    code.emitAll(ending.instructions);
  } else if (ending.kind === 'tail-call') {
    const { label, registers } = ending.callee;
    requireValues(operands);
    const guarded = frame ? registers.filter((_, i) => young[i]) : [];
    // A guard may run the collector, which keeps neither the count register nor the closure's place.
    if (!label && guarded.length === 0) loadCodeOf(allocator, operands[0]);
    moveAll(allocator, toRegisters(registers, operands));
    if (frame && guarded.length > 0)
      checks.popArguments(code, guarded, { frame, slots: [], registers: registerMask(registers) });
    else allocator.pop();
    if (!label && guarded.length > 0) loadCode(code);
    code.emit(label ? op.b(label) : op.bctr());
  } else if (convention.isHandler) {
    const [value] = operands;
    if (value.kind !== 'constant' || value.value !== IMMEDIATES.unspecified)
      moveAll(allocator, [{ to: convention.result, value }]);
    // The underflow unit would take a `blr` at the bottom of the stack for the program's.
    code.emitAll(code.linkage.target.underflow === 'hardware' ? [op.mflr(R0), op.mtctr(R0), op.bctr()] : [op.blr()]);
  } else {
    requireValues(operands);
    moveAll(allocator, toRegisters([convention.result], operands));
    if (frame && young[0]) return checks.returnResult(code, frame);
    allocator.pop();
    code.emit(op.blr());
  }
}
