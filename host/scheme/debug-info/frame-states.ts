/** Works out, for each instruction of a procedure, how much of its frame exists and where its return address is. */
import { DESCRIPTOR, HEAP_FRAME, STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { TAG_MASK, TAGS } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { SPECIAL_REGISTERS } from '../../../hdl/processor/architecture/special-registers.ts';
import { coroutine } from '../compiler/codegen/sequences/coroutine.ts';
import type { StrategyName } from '../compiler/strategies/index.ts';
import { isHandlerCode, wordFor } from './procedures.ts';
import type { Instruction, ProcedureSpan, SchemeExecutable } from './procedures.ts';

/** Just before an instruction. */
export interface FrameState {
  /** The return address is in the link register, in the frame, or in this general register. */
  readonly returnAddress: 'link' | 'frame' | number;
  /** A general register that has been given the link register's value. */
  readonly copy?: number;
  /** How far r1 lies below the caller's. A frame that stands for kept ones holds the caller's r1 instead. */
  readonly bytes: number | 'held';
  /** Where frames form a chain: this procedure's is at its head. */
  readonly chained: boolean;
}

/** Frames that each hold the caller's frame and a return address, at these offsets once `tagMask` is cleared. */
export interface Chain {
  readonly next: number;
  readonly resume: number;
  readonly tagMask: number;
}

export const HEAP_CHAIN: Chain = { ...HEAP_FRAME, tagMask: TAG_MASK };

/** The strategies whose running frames are not a stack. */
export const CHAINS: Readonly<Partial<Record<StrategyName, Chain>>> = {
  gc: HEAP_CHAIN,
  spaghetti: HEAP_CHAIN,
  heap: HEAP_CHAIN,
  mta: HEAP_CHAIN,
  coroutine: { next: coroutine.constants!.caller, resume: coroutine.constants!.returnAddress, tagMask: 0 },
};

const { stack: SP, continuation: FRAME } = REGISTERS;
const LR = SPECIAL_REGISTERS.lr.number;

const AT_ENTRY: FrameState = { returnAddress: 'link', bytes: 0, chained: false };

/** A backtrace has no more to tell once it comes to one of these. */
const OUTERMOST = ['the program', '%start', '_start'];

/** A state is absent where there is no caller to be found. A handler has none, since it may be moving the frames. */
export function frameStatesOf(
  program: SchemeExecutable,
  procedure: ProcedureSpan,
  instructions: readonly Instruction[],
): (FrameState | undefined)[] {
  const { address, name, library, entries } = procedure;
  const { labels, target } = program.info;
  const states: (FrameState | undefined)[] = instructions.map(() => undefined);
  if (OUTERMOST.includes(name) || (library && isHandlerCode(labels, address))) return states;
  const chain = CHAINS[target.strategy];
  const descriptors = program.executable.sections.get('.frames');
  const unreached = instructions.map(() => true);

  function spread(start: number, initial: FrameState | undefined): void {
    const pending = [[start, initial] as const];
    for (let next; (next = pending.pop());) {
      const [index, arriving] = next;
      if (!unreached[index]) continue;
      unreached[index] = false;
      const instruction = instructions[index];
      const descriptor = instruction.isCall && !chain ? wordFor(descriptors, address + 4 * index + 4) : 0;
      const state = described(descriptor) ?? arriving;
      const leaving = state && after(instruction, state, chain);
      // The state of a call must also hold while its callee runs.
      states[index] = instruction.isCall ? leaving : state;
      for (const distance of instruction.onward) pending.push([index + distance, leaving]);
    }
  }

  for (const entry of entries) spread(entry, AT_ENTRY);
  // The rest is where a trap goes on in place of a return address, with the frame of the call before it.
  let latestCall: FrameState | undefined;
  instructions.forEach(({ isCall }, index) => {
    if (unreached[index]) spread(index, latestCall);
    if (isCall && states[index]?.returnAddress === 'frame') latestCall = states[index];
  });
  return states;
}

function described(descriptor: number): FrameState | undefined {
  if (!(descriptor & (DESCRIPTOR.sizeMask | DESCRIPTOR.transparent))) return undefined;
  return { returnAddress: 'frame', bytes: descriptor & DESCRIPTOR.sizeMask || 'held', chained: false };
}

function after({ decoded, isCall }: Instruction, state: FrameState, chain: Chain | undefined): FrameState | undefined {
  const { returnAddress, copy, bytes } = state;
  if (isCall && returnAddress === 'link') return copy === undefined ? undefined : { ...state, returnAddress: copy };
  const [first, second, third] = decoded?.operands ?? [];
  const [base, offset] = chain ? [FRAME, chain.resume - (TAGS.other & chain.tagMask)] : [SP, STACK_FRAME.returnAddress];
  const raised = (amount: number): FrameState =>
    chain || bytes === 'held' ? state : { ...state, bytes: bytes - amount };
  const stored = (moved: FrameState): FrameState =>
    first === copy && third === base ? { ...moved, returnAddress: 'frame', copy: undefined } : moved;

  switch (decoded?.row.mnemonic) {
    case 'mfspr':
      return second === LR && returnAddress === 'link' ? { ...state, copy: first } : state;
    case 'mtspr':
      return first === LR ? { ...state, returnAddress: 'link', copy: undefined } : state;
    case 'stw':
      return second === offset ? stored(state) : state;
    case 'stwu':
      return third === SP ? stored(raised(second)) : state;
    case 'lwz':
      if (first === FRAME) return { ...state, bytes: 0, chained: false };
      return returnAddress === 'frame' && second === offset && third === base
        ? { ...state, returnAddress: first }
        : state;
    case 'pop':
    case 'popr':
      return third === SP ? raised(second) : { ...state, bytes: 0 };
    case 'addi':
    case 'addic.':
    case 'or':
      if (first === FRAME) return { ...state, chained: true };
      if (first !== SP) return state;
      return decoded.row.mnemonic !== 'or' && second === SP ? raised(third) : { ...state, bytes: 0 };
    default:
      return state;
  }
}
