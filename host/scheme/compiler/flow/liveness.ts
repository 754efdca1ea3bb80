/** Finds where each temp is live, drops what is never used, and notes where each temp will be wanted. */
import { REACH, type Action, type Block, type Graph, type Instruction, type Operand, type Temp } from './flow.ts';

const PURE = new Set(['compute', 'load', 'allocate', 'guard']);

/** Far less than the reserve above the heap's limit. */
const MAX_UNTESTED_BYTES = 256;

/** `result` is the register in which the clause returns its value. */
export function analyseLiveness({ blocks }: Graph, result: number): void {
  const hasLoop = blocks.some(({ index, terminator }) => terminator!.edges.some(({ target }) => target.index <= index));
  for (let changed = true; changed; changed &&= hasLoop) {
    changed = false;
    for (const block of blocks) changed = spreadRawness(block) || changed;
    for (let i = blocks.length - 1; i >= 0; i--) {
      const live = liveOnEntry(blocks[i], result);
      changed ||= live.size !== blocks[i].live.size;
      blocks[i].live = live;
    }
  }
  for (const block of blocks) shareHeapTests((block.instructions = pruned(block.instructions)));
}

/** Only now is it known which objects are made at all. */
function shareHeapTests(instructions: readonly Instruction[]): void {
  let [previous, run]: [Extract<Action, { kind: 'allocate' }> | undefined, number] = [undefined, 0];
  for (const { action } of instructions) {
    if (action.kind === 'allocate' && action.reach === REACH.HEAP) {
      const shares: boolean = previous !== undefined && run + action.bytes <= MAX_UNTESTED_BYTES;
      if (shares) previous!.isCovered = true;
      [previous, run] = [action, (shares ? run : 0) + action.bytes];
    } else if (action.kind !== 'compute' && action.kind !== 'load') {
      previous = undefined;
    }
  }
}

/** Also lets a value that only goes to an unallocated register be computed there. */
function pruned(instructions: readonly Instruction[]): Instruction[] {
  const kept: Instruction[] = [];
  for (const instruction of instructions) {
    const last = kept.at(-1);
    const isDirect = last?.action.kind === 'compute' || last?.action.kind === 'load';
    if (
      isDirect &&
      instruction.result?.kind === 'register' &&
      instruction.dying[0] === last.result &&
      isCopy(instruction)
    ) {
      last.result = instruction.result;
    } else if (!isUnused(instruction)) {
      kept.push(instruction);
    }
  }
  return kept;
}

function isCopy({ action }: Instruction): boolean {
  return action.kind === 'guard' || (action.kind === 'compute' && action.operation === 'move');
}

function isUnused({ action, result, dying }: Instruction): boolean {
  return result?.kind === 'temp' && dying[0] === result && PURE.has(action.kind);
}

function spreadRawness({ terminator }: Block): boolean {
  let changed = false;
  for (const { target, operands } of terminator!.edges) {
    operands.forEach((operand, i) => {
      if (target.parameters[i].raw || !('raw' in operand && operand.raw)) return;
      changed = target.parameters[i].raw = true;
    });
  }
  return changed;
}

function liveOnEntry({ instructions, terminator, cold }: Block, resultRegister: number): Set<Temp> {
  const { ending, edges, operands } = terminator!;
  const hint = (wanted: readonly Operand[], registers: readonly number[]): void => {
    if (!cold) wanted.forEach((operand, i) => operand.kind === 'temp' && (operand.hint = registers[i]));
  };
  const live = new Set<Temp>();
  for (const { target, operands: passed } of edges) {
    for (const temp of target.live) if (!target.parameters.includes(temp)) live.add(temp);
    passed.forEach((operand, i) => {
      if (operand.kind !== 'temp' || !target.live.has(target.parameters[i])) return;
      live.add(operand);
      if (!cold) operand.hint ??= target.parameters[i];
    });
  }
  if (ending.kind === 'arithmetic') live.delete(ending.result);
  for (const operand of operands) if (operand.kind === 'temp') live.add(operand);
  if (ending.kind === 'return') hint(operands, [resultRegister]);
  if (ending.kind === 'tail-call') hint(operands, ending.callee.registers);
  if (ending.kind === 'exit') hint(operands, ending.registers);

  for (let i = instructions.length - 1; i >= 0; i--) {
    const instruction = instructions[i];
    const { action, result } = instruction;
    const dying: Temp[] = result?.kind === 'temp' && !live.delete(result) ? [result] : [];
    instruction.dying = dying;
    if (isUnused(instruction)) continue;
    for (const operand of instruction.operands) {
      if (operand.kind !== 'temp' || live.has(operand)) continue;
      live.add(operand);
      dying.push(operand);
      if (isCopy(instruction) && result?.kind === 'temp') operand.hint = result;
    }
    if (action.kind === 'call') hint(instruction.operands, action.callee.registers);
  }
  return live;
}
