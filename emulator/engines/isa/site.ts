import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { allocates, LABEL, TRAP_CAUSES, type TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { CR, XER } from '../../model/processor.ts';
import { add, and, below, branch, branchIf, choose, get, less, NOTHING } from '../../wasm/code.ts';
import { or, sequence, set, shl, shr, sub, type Code, type Label } from '../../wasm/code.ts';
import type { Arena } from './arena.ts';

/**
 * The locals of a chunk's function. `left` is the instructions that may still run plus the index of the current one,
 * so that only a jump has to change it.
 */
export const LOCALS = {
  pc: 0,
  left: 1,
  activity: 2,
  stop: 3,
  address: 4,
  place: 5,
  value: 6,
  x: 7,
  y: 8,
  first: 9,
  second: 10,
} as const;

/**
 * Why a chunk has returned: it cannot start at the next instruction, or has left it to the interpreter, or that traps,
 * for a cause that counts up from `trapped`. The mailbox says `running` while chunks only jump out.
 */
export const EXIT = { running: -1, declined: 0, deferred: 1, trapped: 2 } as const;

/** The local `stop` has an instruction's index, and above that an `EXIT` and any trap's register. */
export const STOP = { exitShift: 16, exitMask: 0xff, registerShift: 24 } as const;

export interface Chunk {
  readonly parameters: SystemParameters;
  readonly arena: Arena;
  /** The program has labels, so r31 is a heap pointer. */
  readonly labelled: boolean;
  readonly start: number;
  /** Goes on at the local `pc`. */
  readonly dispatch: Label;
  /** Gives up, as the local `stop` says. */
  readonly stopping: Label;
  /** By the index of each entry, the block whose end is its start. */
  readonly labels: ReadonlyMap<number, Label>;
}

/** Returns nothing for an instruction that is left to the interpreter. Every check must come before any change. */
export type Translate = (site: Site, word: number) => Code | undefined;

/** One instruction in a chunk, and the operations of which its translation is made: what `Processor` is to `Execute`. */
export class Site {
  readonly parameters: SystemParameters;
  readonly arena: Arena;
  readonly pc: number;
  readonly #chunk: Chunk;
  readonly #index: number;
  readonly #label: number;

  constructor(chunk: Chunk, index: number, label: number) {
    this.parameters = chunk.parameters;
    this.arena = chunk.arena;
    this.pc = chunk.start + 4 * index;
    this.#chunk = chunk;
    this.#index = index;
    this.#label = label;
  }

  /** An element of `Processor.state`. */
  get(register: number): Code {
    return this.arena.get(register);
  }

  /** The contents of a register, or zero in place of r0's. */
  base(register: number): Code {
    return register === 0 ? 0 : this.get(register);
  }

  /** Writes an element of `Processor.state`, unwatched. */
  put(register: number, value: Code): Code {
    return this.arena.put(register, value);
  }

  /** Writes a general register, and leaves the value in the local `value`. A write to r1 may trap. */
  set(register: number, value: Code): Code {
    const result = get(LOCALS.value);
    return sequence(
      set(LOCALS.value, value),
      register === REGISTERS.stack ? this.watchStackPointer(result) : NOTHING,
      register === REGISTERS.heapPointer ? this.#grow(sub(result, this.get(register))) : NOTHING,
      this.put(register, result),
    );
  }

  watchStackPointer(value: Code): Code {
    const { stackLimit } = this.parameters.units;
    return stackLimit ? this.trapIf(below(value, this.arena.load('stackLimit')), 'overflow') : NOTHING;
  }

  /** Sets a field of CR as a compare does. */
  compare(field: number, first: Code, second: Code, isLess = less): Code {
    const [x, y, shift] = [get(LOCALS.first), get(LOCALS.second), 28 - 4 * field];
    const order = choose(isLess(x, y), 8, choose(isLess(y, x), 4, 2));
    return sequence(
      set(LOCALS.first, first),
      set(LOCALS.second, second),
      this.put(CR, or(and(this.get(CR), ~(15 << shift)), shl(or(order, shr(this.get(XER), 31)), shift))),
    );
  }

  /** Leaves the instruction to the interpreter if the condition is not zero. */
  deferIf(condition: Code): Code {
    return this.#stopIf(condition, EXIT.deferred);
  }

  /** The trap's address is the local `address`. */
  trapIf(condition: Code, cause: TrapCause, register = 0): Code {
    return this.#stopIf(condition, EXIT.trapped + TRAP_CAUSES.indexOf(cause), register);
  }

  /** Counts the instruction, as `ActivityCounters` does. */
  retire(): Code {
    const own = this.#label & LABEL.activityMask;
    return sequence(
      own === LABEL.inherited ? NOTHING : set(LOCALS.activity, own),
      this.#label & LABEL.entry ? this.#count('entries', 1) : NOTHING,
    );
  }

  /** Retires the instruction, and goes on elsewhere. */
  jump(target: Code): Code {
    const { start, dispatch } = this.#chunk;
    const to = typeof target === 'number' ? (target - start) / 4 : -1;
    const next = this.#index + 1;
    const skip = (instructions: number): Code => set(LOCALS.left, add(get(LOCALS.left), instructions));
    const ahead = to >= next ? this.#chunk.labels.get(to) : undefined;
    if (ahead !== undefined) return sequence(this.retire(), skip(to - next), branch(ahead));
    return sequence(this.retire(), skip(-next), set(LOCALS.pc, target), branch(dispatch));
  }

  #stopIf(condition: Code, exit: number, register = 0): Code {
    const stop = (register << STOP.registerShift) | (exit << STOP.exitShift) | this.#index;
    return sequence(set(LOCALS.stop, stop), branchIf(condition, this.#chunk.stopping));
  }

  #grow(bytes: Code): Code {
    return this.#chunk.labelled && allocates(this.#label) ? this.#count('heapBytes', bytes) : NOTHING;
  }

  #count(counters: 'entries' | 'heapBytes', amount: Code): Code {
    const own = this.#label & LABEL.activityMask;
    return this.arena.count(counters, own === LABEL.inherited ? get(LOCALS.activity) : own, amount);
  }
}
