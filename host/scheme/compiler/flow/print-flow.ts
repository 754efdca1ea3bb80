/** A flow graph as text. `t3^16` is a temp that may point into the top 16 bytes of the frame, and `w3` a raw word. */
import { hexWord } from '../../../../hdl/processor/architecture/disassemble.ts';
import { REACH, type Action, type Block, type Ending, type Graph, type Operand } from './flow.ts';

export function printGraph({ blocks }: Graph): string {
  return blocks.flatMap(blockLines).join('\n');
}

function blockLines({ index, parameters, cold, instructions, terminator }: Block): string[] {
  const { ending, operands, edges } = terminator!;
  const targets = edges.map(({ target, operands: passed }) => `b${target.index}(${list(passed)})`);
  const result = ending.kind === 'arithmetic' ? `${operand(ending.result)} = ` : '';
  return [
    `b${index}(${list(parameters)}):${cold ? ' cold' : ''}`,
    ...instructions.map(
      (one) => `  ${one.result ? `${operand(one.result)} = ` : ''}${describe(one.action)} ${list(one.operands)}`,
    ),
    `  ${result}${describe(ending)} ${list(operands)}${targets.length > 0 ? ` -> ${targets.join(', ')}` : ''}`,
  ].map((line) => line.replace('  ->', ' ->').trimEnd());
}

function list(operands: readonly Operand[]): string {
  return operands.map(operand).join(', ');
}

function operand(value: Operand): string {
  if (value.kind === 'constant')
    return Math.abs(value.value) < 0x10000 ? String(value.value) : `0x${hexWord(value.value)}`;
  if (value.kind === 'address') return `&${value.label.symbol}`;
  if (value.kind === 'register') return `r${value.number}`;
  return value.raw ? `w${value.id}` : `t${value.id}${value.reach > REACH.OLDER ? `^${value.reach}` : ''}`;
}

function describe(step: Action | Ending): string {
  switch (step.kind) {
    case 'compute':
    case 'arithmetic':
      return step.operation;
    case 'store':
      return `store.${step.content}`;
    case 'allocate':
      return `allocate.${step.reach === REACH.HEAP ? 'heap' : 'stack'}`;
    case 'call':
      return `call.${step.transparent ? 'keep' : step.expectation} ${step.callee.label?.symbol ?? 'closure'}:`;
    case 'handle':
    case 'tail-call':
      return `${step.kind} ${step.callee.label?.symbol ?? (step.kind === 'handle' ? 'capture' : 'closure')}:`;
    case 'machine':
      return step.name;
    case 'branch':
      if (step.test.kind === 'bits') return `if bits ${step.test.mask}=${step.test.bits}:`;
      return `if ${step.test.kind === 'compare' ? step.test.relation : 'eq?'}`;
    default:
      return step.kind;
  }
}
