/** What any routine for a trap must do and must preserve, however it goes about it. docs/microcode.md states it. */
import { DESCRIPTOR, EXPECTATIONS } from '../../../hdl/processor/architecture/frames.ts';
import { STACK_ADDRESS, TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { IMMEDIATES, OBJECT_ALIGNMENT, TAG_MASK, TAGS } from '../../../hdl/processor/architecture/objects.ts';
import { FIXNUM } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { RoutineCause } from '../../../hdl/processor/architecture/traps.ts';
import { isStackPointer } from '../../model/stack-cache/marks.ts';
import type { Trap } from '../../model/stack-cache/routines.ts';
import { Damage, descriptorAt, framesOf, hex, type Continuation } from './continuation.ts';
import { LiveData, newest, type State } from './live-data.ts';

/** One run of a routine. */
export interface Handling {
  readonly trap: Trap;
  readonly before: State;
  readonly after: State;
  /** The address of each word that it stored. */
  readonly written: readonly number[];
  /** `stackBase`, and the size of the stack cache. */
  readonly base: number;
  readonly stackBytes: number;
}

/** What is left to check once a trap's own duties are done. */
interface Preserved {
  /** The registers whose values may have moved. */
  readonly live?: readonly number[];
  /** The registers that the routine has a reason to change. All others must be as they were. */
  readonly changed: readonly number[];
  readonly continuations?: readonly [before: Continuation, after: Continuation];
}

const { scratch, stack, keeper, resume, continuation, heapLimit, heapPointer } = REGISTERS;
const NUMBERS = Array.from({ length: 32 }, (_, number) => number);

/** @throws Damage that says what the routine did wrong. */
export function checkContract(handling: Handling): void {
  const { trap, before, after, base } = handling;
  checkStores(handling);
  const { live = [], changed, continuations } = DUTIES[trap.cause as RoutineCause](handling);
  for (const number of NUMBERS) {
    if (!live.includes(number) && !changed.includes(number))
      keep(`r${number}`, before.registers[number], after.registers[number]);
  }
  const data = new LiveData(before, after, base);
  for (const number of live) data.compareRegister(number);
  if (continuations) data.compareContinuations(...continuations);
}

const DUTIES: Readonly<Record<RoutineCause, (handling: Handling) => Preserved>> = {
  /** Any load or store can trap, so no table says what is live. */
  forwarding({ trap: { register }, before, after, written }) {
    const [copy, given] = [newest(before, before.registers[register]), after.registers[register]];
    if (given !== copy) throw new Damage(`put ${hex(given)} in r${register}, and the copy is at ${hex(copy)}`);
    goOn(after.pc, before.pc);
    keep('LR', before.lr, after.lr);
    for (const address of written) {
      if (address >= before.registers[stack])
        throw new Damage(`wrote to ${hex(address)}, in the live part of the stack`);
    }
    return { changed: [register] };
  },

  eviction(handling) {
    const { trap, before, after } = handling;
    const changed = growHeap(handling, before.pc);
    if (isStackPointer(after.registers[trap.register])) {
      throw new Damage(`left r${trap.register} pointing into the stack, so the instruction would trap again`);
    }
    const live = [trap.register, ...liveRegisters(before)];
    if (descriptorAt(before, before.pc) === 0) return { live, changed, continuations: fromLinks(handling) };
    keep('r1', before.registers[stack], after.registers[stack]);
    keep('LR', before.lr, after.lr);
    return { live, changed, continuations: [led(handling, before, before.pc), led(handling, after, before.pc)] };
  },

  result(handling) {
    const { trap, before, after } = handling;
    const popped = { ...led(handling, before, before.lr), address: trap.address >>> 0 };
    const caller = framesOf(before, popped).next().value;
    const expectation = (caller?.descriptor ?? 0) & DESCRIPTOR.expectationMask;
    if (expectation === EXPECTATIONS.frame && !caller!.inHeap && after.pc === caller!.resume + 4) {
      const { address } = caller!;
      if (after.registers[keeper] !== address) {
        throw new Damage(
          `put ${hex(after.registers[keeper])} in r${keeper}, and the caller's frame is at ${hex(address)}`,
        );
      }
      const kept = { ...popped, resume: caller!.resume, address };
      return { live: [trap.register], changed: [keeper], continuations: [popped, kept] };
    }
    const changed = [...growHeap(handling, before.pc + 4), trap.register];
    const value = after.registers[trap.register];
    const isPlain = (value & FIXNUM.mask) === 0 || (value & TAG_MASK) === TAGS.immediate;
    const suffices =
      expectation === EXPECTATIONS.nothing || (expectation === EXPECTATIONS.truth && value !== IMMEDIATES.false);
    const live = isPlain && suffices ? [] : [trap.register];
    return { live, changed, continuations: [popped, led(handling, after, after.lr)] };
  },

  overflow(handling) {
    const { before, after } = handling;
    const changed = [...growHeap(handling, before.pc), scratch];
    if (after.registers[stack] <= before.registers[stack]) {
      throw new Damage('made no room in the stack, so the instruction would trap again');
    }
    if (after.registers[scratch] !== after.lr) {
      throw new Damage(`left r0 as ${hex(after.registers[scratch])}, and it must be a copy of LR, ${hex(after.lr)}`);
    }
    return { live: liveRegisters(before), changed, continuations: fromLinks(handling) };
  },

  capture(handling) {
    const { before, after, base } = handling;
    const changed = growHeap(handling, before.pc + 4);
    if (after.registers[stack] !== base)
      throw new Damage('left frames in the stack, which the continuation then lacks');
    return { changed, continuations: fromLinks(handling) };
  },

  underflow: (handling) => returnTo(handling, handling.before.registers[continuation]),
  throw: (handling) => returnTo(handling, handling.before.registers[handling.trap.register]),
};

/** LR is dead where a call returns, since the frame has the return address. */
function returnTo(handling: Handling, older: number): Preserved {
  const { after, base } = handling;
  if (after.registers[stack] === base) throw new Damage('brought no frame back into the stack');
  const inHeap = { resume: VECTORS.bottom, address: base, base, older };
  return { changed: [stack, continuation], continuations: [inHeap, led(handling, after, after.pc)] };
}

/** The continuation whose youngest frame is at r1 and resumes at `resume`. */
function led({ base }: Handling, { registers }: State, resume: number): Continuation {
  const address = registers[stack];
  if (address < STACK_ADDRESS || address > base) throw new Damage(`left r1 as ${hex(address)}, outside the stack`);
  return { resume, address, base, older: registers[continuation] };
}

function fromLinks(handling: Handling): Preserved['continuations'] {
  const { before, after } = handling;
  return [led(handling, before, before.lr), led(handling, after, after.lr)];
}

function liveRegisters(state: State): number[] {
  const mask = state.read(state.pc + TABLE_OFFSETS.registers);
  return NUMBERS.filter((number) => (mask >>> number) & 1);
}

/** For a routine that may add to the heap and is to go on at `next`. Gives the registers that it may change. */
function growHeap(handling: Handling, next: number): number[] {
  const { before, after } = handling;
  const [start, end] = [before.registers[heapPointer], after.registers[heapPointer]];
  if (end < start || end > reserveEnd(handling) || end % OBJECT_ALIGNMENT !== 0) {
    throw new Damage(
      `moved the heap pointer from ${hex(start)} to ${hex(end)}, which is backward, unaligned or too far`,
    );
  }
  const collects = after.pc === VECTORS.collect;
  if (!collects && end > start && end > before.registers[heapLimit]) {
    throw new Damage("passed the heap's limit, and did not go to the `collect` vector");
  }
  goOn(collects ? after.registers[resume] : after.pc, next);
  return [stack, continuation, heapPointer, ...(collects ? [resume] : [])];
}

function reserveEnd({ before: { registers }, stackBytes }: Handling): number {
  return Math.max(registers[heapPointer], registers[heapLimit]) + 2 * stackBytes;
}

function checkStores(handling: Handling): void {
  const { before, after, written } = handling;
  for (const address of written) {
    const isFree = address >= before.registers[heapPointer] && address < reserveEnd(handling);
    if (address >= STACK_ADDRESS || isFree) continue;
    keep(
      `the word at ${hex(address)}, in neither the stack nor the free heap,`,
      before.read(address),
      after.read(address),
    );
  }
}

function goOn(given: number, due: number): void {
  if (given !== due) throw new Damage(`goes on at ${hex(given)}, and not at ${hex(due)}`);
}

function keep(name: string, was: number, is: number): void {
  if (is !== was) throw new Damage(`changed ${name} from ${hex(was)} to ${hex(is)}`);
}
