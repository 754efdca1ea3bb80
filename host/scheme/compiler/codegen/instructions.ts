/** Selects the machine's instructions for those of the flow graph. */
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { HEADER, TAGS, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../assembler/mnemonics.ts';
import type { Instruction as MachineInstruction } from '../../../assembler/program.ts';
import { REACH, type Action, type Instruction, type Operand } from '../flow/flow.ts';
import { isSigned16, OPERATIONS } from '../flow/operations.ts';
import { claimInCache } from './sequences/stack-frames.ts';
import { load, store, type Address } from './addresses.ts';
import type { Allocator } from './allocator.ts';
import { callInFrame, callWithNewFrame } from './calls.ts';
import { vacate } from './checks/entries.ts';
import { writeBarrier } from './checks/write-barrier.ts';
import { STORES_VALUE, type Notes } from './code.ts';
import { HANDLER_REGISTERS } from './conventions.ts';
import { moveAll, toRegisters } from './moves.ts';

const { scratch: R0, stack: SP, heapPointer: HP } = REGISTERS;

type Selectors = {
  readonly [A in Action as A['kind']]: (allocator: Allocator, instruction: Instruction, action: A) => void;
};

export function select(allocator: Allocator, instruction: Instruction): void {
  const { action, dying, at, remark } = instruction;
  allocator.code.at = at;
  allocator.code.remark ??= remark;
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
  // Half a constant in r1 could be below the stack limit.
  allocator.code.move(to, from >= 0 ? from : allocator.use(operands[0], to === SP ? R0 : to));
}

export function requireValues(operands: readonly Operand[]): void {
  if (operands.some((operand) => 'raw' in operand && operand.raw)) throw new Error('a raw word is used as a value');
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

  store(allocator, instruction, { width, staleTag: tag, content, mayPoint }) {
    const { code, barrier, checks, state } = allocator;
    const [base, offset, value] = instruction.operands;
    gather(allocator, instruction);
    if (content !== 'raw') requireValues([value]);
    const site = content === 'checked' ? allocator.site() : undefined;
    const address = addressOf(allocator, base, offset, !site && tag === undefined && state.registerOf(value) >= 0);
    if (tag !== undefined && state.fresh[address.base] === undefined) checks.refresh(code, address.base, tag);
    if (mayPoint) writeBarrier(code, allocator.use(value), address, site !== undefined);
    if (site) {
      barrier.store(code, { value: allocator.use(value), address, tag, site });
      state.doubtFreshness();
    } else {
      code.emit(store(width, allocator.use(value), address), content === 'value' ? STORES_VALUE : undefined);
    }
    if (tag !== undefined) state.fresh[address.base] = tag;
  },

  allocate(allocator, instruction, { tag, bytes, reach, isCovered }) {
    const { code } = allocator;
    const { operands, dying } = instruction;
    const [first] = operands;
    const firstValue = tag === TAGS.pair ? 0 : first.kind === 'constant' && !(first.value & HEADER.raw) ? 1 : Infinity;
    requireValues(operands.slice(firstValue));
    allocator.gather([], true, dying);
    const frame = reach > REACH.OLDER ? allocator.needFrame() : undefined;
    frame?.needObjects(reach);
    if (reach === REACH.OLDER) claimInCache(code, bytes, allocator.site());
    const base = reach === REACH.HEAP ? HP : SP;
    // The heap-limit unit tests the sum that takes the room, which therefore comes first.
    const claims = base === HP && !isCovered && code.linkage.target.heapLimit === 'hardware';
    if (claims) code.emit(op.claim(HP, bytes, HP), { site: allocator.site() });
    const emit = (make: (start: number) => MachineInstruction, notes?: Notes): void =>
      frame ? code.sized(frame, (size) => make(size - reach), notes) : code.emit(make(claims ? -bytes : 0), notes);
    operands.forEach((operand, i) => {
      const word = allocator.use(operand);
      emit((start) => op.stw(word, start + WORD_BYTES * i, base), i >= firstValue ? STORES_VALUE : undefined);
    });
    const allocates = target(allocator, instruction);
    allocator.state.fresh[allocates] = tag;
    emit((start) => op.addi(allocates, base, start + tag), { allocates });
    if (base === SP || claims) return;
    code.emit(op.addi(HP, HP, bytes));
    if (!isCovered) code.testHeapLimit(allocator.site());
  },

  guard(allocator, instruction, { reach, reason }) {
    gather(allocator, instruction);
    if (reach === REACH.HEAP || allocator.state.frame) {
      allocator.barrier.guard(allocator.code, allocator.use(instruction.operands[0]), reach, allocator.site(), reason);
      allocator.state.doubtFreshness();
    }
    copy(allocator, instruction);
  },

  vacate({ code, state }, _, { reach, reason }) {
    if (!state.frame) return;
    vacate(code, state.frame, reach, reason);
    state.doubtFreshness();
  },

  claim(allocator, _, { bytes }) {
    claimInCache(allocator.code, bytes, allocator.site());
  },

  call(allocator, instruction, call) {
    requireValues(instruction.operands);
    (allocator.strategy.reusesFrames ? callInFrame : callWithNewFrame)(allocator, instruction, call);
  },

  handle(allocator, instruction, { callee }) {
    const { code, state } = allocator;
    const { operands, result, dying } = instruction;
    allocator.gather([], true, dying);
    moveAll(allocator, toRegisters(callee.registers, operands));
    for (const temp of dying) state.release(temp);
    const hasResult = result?.kind === 'temp' && !dying.includes(result);
    const before = allocator.site();
    const site = { ...before, registers: before.registers | (hasResult ? 1 << HANDLER_REGISTERS[0] : 0) };
    if (callee.label) code.callHandler(callee.label, site, 'capture');
    else code.emit(op.capture(), { siteAfter: site, evicts: 'capture' });
    state.doubtFreshness();
    if (hasResult) code.move(allocator.define(result), HANDLER_REGISTERS[0]);
  },

  machine(allocator, instruction, { allocates, make }) {
    gather(allocator, instruction);
    const registers = instruction.operands.map((operand) => allocator.use(operand));
    if (instruction.result) registers.unshift(target(allocator, instruction));
    allocator.code.emit(make(...registers), allocates ? { allocates: registers[0] } : undefined);
  },
};

/** The operands are gathered. With `spare`, r0 is free to hold a part. */
function addressOf(allocator: Allocator, base: Operand, offset: Operand, spare: boolean): Address {
  const { code } = allocator;
  if (base.kind === 'constant' && offset.kind === 'constant') {
    const address = (base.value + offset.value) | 0;
    const near = address - MEMORY_MAP.statics;
    if (isSigned16(near)) return { base: REGISTERS.statics, offset: near, indexed: false };
    code.emit(op.lis(allocator.secondScratch, (address + 0x8000) >> 16));
    return { base: allocator.secondScratch, offset: (address << 16) >> 16, indexed: false };
  }
  // The pointer must be the base, which is the register that the forwarding unit checks. A constant is never stale.
  if (base.kind === 'constant') return addressOf(allocator, offset, base, spare);
  if (offset.kind === 'constant' && isSigned16(offset.value))
    return { base: allocator.use(base), offset: offset.value, indexed: false };
  const scratch = offset.kind === 'constant' && !spare ? allocator.secondScratch : REGISTERS.scratch;
  return { base: allocator.use(base), offset: allocator.use(offset, scratch), indexed: true };
}
