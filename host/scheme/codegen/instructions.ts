/** Selects the machine's instructions for those of the flow graph. */
import { CLOSURE, HEADER, TAGS, WORD_BYTES } from '../../../hdl/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/architecture/registers.ts';
import { op } from '../../assembler/mnemonics.ts';
import { label } from '../../assembler/program.ts';
import { REACH, type Action, type Callee, type Instruction, type Operand } from '../flow/flow.ts';
import { isSigned16, OPERATIONS } from '../flow/operations.ts';
import { addressOf, load, store } from './addresses.ts';
import type { Allocator } from './allocator.ts';
import { STORES_VALUE, type Code } from './code.ts';
import { CLOSURE_REGISTER, HANDLER_REGISTERS } from './conventions.ts';
import { moveAll, toRegisters } from './moves.ts';

const { scratch: R0, stack: SP, heapPointer: HP, heapLimit: LIMIT } = REGISTERS;

type Selectors = {
  readonly [A in Action as A['kind']]: (allocator: Allocator, instruction: Instruction, action: A) => void;
};

export function select(allocator: Allocator, instruction: Instruction): void {
  const { action, dying, at } = instruction;
  allocator.code.at = at;
  (SELECTORS[action.kind] as (allocator: Allocator, instruction: Instruction, action: Action) => void)(
    allocator,
    instruction,
    action,
  );
  for (const temp of dying) allocator.state.release(temp);
}

/** The register for the result, which may be that of an operand that is dying. */
function target(allocator: Allocator, { result, dying }: Instruction, preferred?: number): number {
  for (const temp of dying) allocator.state.release(temp);
  return result!.kind === 'register' ? result!.number : allocator.define(result!, preferred);
}

function gather(allocator: Allocator, { operands, result, dying }: Instruction): void {
  allocator.gather(operands, result?.kind === 'temp', dying);
}

/** A copy of a dying value is that value under a new name. */
function copy(allocator: Allocator, instruction: Instruction): void {
  const { operands, dying, result } = instruction;
  const from = allocator.state.registerOf(operands[0]);
  const to = target(allocator, instruction, dying.some((temp) => temp !== result) ? from : undefined);
  if (from >= 0) allocator.code.move(to, from);
  else allocator.use(operands[0], to);
}

export function requireValues(operands: readonly Operand[]): void {
  if (operands.some((operand) => 'raw' in operand && operand.raw)) throw new Error('a raw word is used as a value');
}

/** Leaves the count register ready for a call to an unknown procedure. */
export function loadCode(code: Code, { label: known }: Callee): void {
  if (!known) code.emitAll([op.lwz(R0, CLOSURE.code - TAGS.procedure, CLOSURE_REGISTER), op.mtctr(R0)]);
}

const SELECTORS: Selectors = {
  compute(allocator, instruction, { operation }) {
    const { code } = allocator;
    const [a, b = a] = instruction.operands;
    const { immediate, select } = OPERATIONS[operation];
    gather(allocator, instruction);
    if (operation === 'move') return copy(allocator, instruction);
    if (operation === 'subtract' && a.kind === 'constant' && isSigned16(a.value)) {
      const subtrahend = allocator.use(b);
      return code.emit(op.subfic(target(allocator, instruction), subtrahend, a.value));
    }
    const left = allocator.use(a);
    if (b.kind === 'constant' && left !== R0 && immediate?.(R0, left, b.value)) {
      return code.emit(immediate(target(allocator, instruction), left, b.value)!);
    }
    const right = allocator.use(
      b,
      left === R0 && b.kind !== 'temp' && b.kind !== 'register' ? allocator.secondScratch : R0,
    );
    code.emitAll([select(target(allocator, instruction), left, right)].flat());
  },

  load(allocator, instruction, { width, staleTag }) {
    const { code, checks, state } = allocator;
    gather(allocator, instruction);
    const address = addressOf(allocator, instruction.operands[0], instruction.operands[1], staleTag === undefined);
    const doubtful = staleTag !== undefined && state.fresh[address.base] === undefined;
    if (doubtful) state.fresh[address.base] = staleTag;
    const result = target(allocator, instruction);
    if (doubtful) checks.load(code, width, result, address, staleTag);
    else code.emit(load(width, result, address));
  },

  store(allocator, instruction, { width, staleTag: tag, content }) {
    const { code, checks, state } = allocator;
    const [base, offset, value] = instruction.operands;
    gather(allocator, instruction);
    if (content !== 'raw') requireValues([value]);
    const site = content === 'checked' ? allocator.site() : undefined;
    const address = addressOf(allocator, base, offset, !site && tag === undefined && state.registerOf(value) >= 0);
    if (tag !== undefined && state.fresh[address.base] === undefined) checks.refresh(code, address.base, tag);
    if (site) {
      checks.store(code, { value: allocator.use(value), address, tag, site });
      state.doubtFreshness();
    } else {
      code.emit(store(width, allocator.use(value), address), content === 'value' ? STORES_VALUE : undefined);
    }
    if (tag !== undefined) state.fresh[address.base] = tag;
  },

  allocate(allocator, instruction, { tag, bytes, reach }) {
    const { code } = allocator;
    const { operands, dying } = instruction;
    const [first] = operands;
    const firstValue = tag === TAGS.pair ? 0 : first.kind === 'constant' && !(first.value & HEADER.raw) ? 1 : Infinity;
    requireValues(operands.slice(firstValue));
    allocator.gather([], true, dying);
    const frame = reach === REACH.HEAP ? undefined : allocator.needFrame();
    frame?.needObjects(reach);
    operands.forEach((operand, i) => {
      const [word, notes] = [allocator.use(operand), i >= firstValue ? STORES_VALUE : undefined];
      if (frame) code.sized(frame, (size) => op.stw(word, size - reach + WORD_BYTES * i, SP), notes);
      else code.emit(op.stw(word, WORD_BYTES * i, HP), notes);
    });
    const allocates = target(allocator, instruction);
    allocator.state.fresh[allocates] = tag;
    if (frame) return code.sized(frame, (size) => op.addi(allocates, SP, size - reach + tag), { allocates });
    // The reserve above the limit has room for the object, so the test comes last and nothing is ever undone.
    code.emit(op.addi(allocates, HP, tag), { allocates });
    code.emit(op.addi(HP, HP, bytes));
    const [site, done] = [allocator.site(), label()];
    const full = code.aside(() =>
      code.during('collection', () => {
        code.callHandler(code.linkage.routine('%collect'), site);
        code.emit(op.b(done));
      }),
    );
    code.emitAll([op.cmplw(HP, LIMIT), op.bgt(full)]);
    code.mark(done);
  },

  guard(allocator, instruction, { reach, reason }) {
    gather(allocator, instruction);
    if (reach === REACH.HEAP || allocator.state.frame) {
      allocator.checks.guard(allocator.code, allocator.use(instruction.operands[0]), reach, allocator.site(), reason);
      allocator.state.doubtFreshness();
    }
    copy(allocator, instruction);
  },

  call(allocator, instruction, { callee, expectation, transparent }) {
    const { code, state } = allocator;
    const { operands, dying, result } = instruction;
    requireValues(operands);
    allocator.needFrame();
    state.registers.forEach((temp, register) => temp && !dying.includes(temp) && allocator.save(register));
    moveAll(allocator, toRegisters(callee.registers, operands));
    for (const temp of dying) state.release(temp);
    state.registers.fill(undefined);
    state.doubtFreshness();
    const siteAfter = { ...allocator.site(), expectation, transparent };
    loadCode(code, callee);
    code.emit(callee.label ? op.bl(callee.label) : op.bctrl(), { siteAfter });
    if (result) target(allocator, instruction, REGISTERS.result);
  },

  handle(allocator, instruction, { callee }) {
    const { code, state } = allocator;
    const { operands, result, dying } = instruction;
    allocator.gather([], true, dying);
    moveAll(allocator, toRegisters(callee.registers, operands));
    for (const temp of dying) state.release(temp);
    const site = allocator.site();
    if (callee.label) code.callHandler(callee.label, site, 'capture');
    else code.emit(op.capture(), { siteAfter: site, evicts: 'capture' });
    state.doubtFreshness();
    if (result?.kind === 'temp' && !dying.includes(result)) code.move(allocator.define(result), HANDLER_REGISTERS[0]);
  },

  machine(allocator, instruction, { name, make }) {
    gather(allocator, instruction);
    const registers = instruction.operands.map((operand) => allocator.use(operand));
    if (instruction.result) registers.unshift(target(allocator, instruction));
    allocator.code.emit(make(...registers), name === 'object' ? { allocates: registers[0] } : undefined);
  },
};
