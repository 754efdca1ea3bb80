/** The functions of a compiled design: one cycle, the loop round it, and the choice among the loops of its modes. */
import { access, add, and, apply, below, branchIf, call, get, isZero, sequence, set } from '../../wasm/code.ts';
import { sub, type Code, type Label } from '../../wasm/code.ts';
import { WasmFunction } from '../../wasm/function.ts';
import { FAILED, type Storage } from '../storage.ts';
import type { Program } from './effects.ts';
import { emitCycle, EXITED } from './emit-cycle.ts';
import { tooLarge } from './graph.ts';
import type { Mode } from './modes/fields.ts';
import { planTasks } from './plan-tasks.ts';
import { schedule } from './schedule.ts';
import { routineFunction } from './sharing/emit-routine.ts';
import { shareRepeats } from './sharing/share.ts';

/** A `Stepper`'s. */
const RUN = { name: 'run', params: ['i32', 'i32'], results: ['i32'] } as const;
const [cycles, stops] = [get(0), get(1)];
const failed = access('i32.load', 4 * FAILED, 0);

/** The cycle, and then the routines that it calls. */
export function cycleFunctions({ graph, effects }: Program, storage: Storage, withListing = false): WasmFunction[] {
  const { statements, routines } = shareRepeats(schedule(planTasks(graph, effects)), storage);
  const fn = new WasmFunction({ name: 'cycle', params: ['i32'], results: ['i32'] }, withListing);
  emitCycle(fn, statements);
  const functions = [fn, ...routines.map((routine, i) => routineFunction(`shared${i}`, routine, withListing))];
  // These are a little under V8's limits on a function.
  if (functions.some(({ locals }) => locals.length > 49_000)) throw tooLarge('49,000 values in use at once');
  if (functions.some(({ code }) => code.length > 7_500_000)) throw tooLarge('7.5 MB of WebAssembly');
  return functions;
}

/**
 * A `Stepper` that calls the module's first function, and also returns after a cycle that leaves `mode`. After an exit
 * it adds `EXITED` to its result. The cycle is a function of its own so that its locals start afresh: inside the loop,
 * a value computed under a branch would seem to live on into the next cycle, and V8 would spill it.
 */
export function runFunction(mode: Mode = new Map(), withListing = false): WasmFunction {
  const fn = new WasmFunction(RUN, withListing);
  const [done, outcome] = [fn.local('i32'), fn.local('i32')];
  const [out, again] = [fn.begin('block').depth, fn.begin('loop').depth];
  sequence(
    set(outcome, call(0, stops)),
    branchIf(get(outcome), out),
    set(done, add(get(done), 1)),
    branchIf(failed, out),
    unlessIn(mode, out),
    branchIf(below(get(done), cycles), again),
    apply('end'),
    apply('end'),
    add(get(done), and(get(outcome), EXITED)),
  )(fn);
  return fn;
}

/** A `Stepper` that goes from mode to mode. The table has the loop of each, and then the general one. */
export function dispatchFunction(modes: readonly Mode[]): WasmFunction {
  const fn = new WasmFunction(RUN);
  const [done, latest] = [fn.local('i32'), fn.local('i32')];
  const enter = (slot: number, most: Code): Code =>
    set(
      latest,
      sequence(most, stops, slot, () => fn.callIndirect(0)),
    );
  const [out, again, called] = [fn.begin('block').depth, fn.begin('loop').depth, fn.begin('block').depth];
  for (const [slot, mode] of modes.entries()) {
    const other = fn.begin('block').depth;
    sequence(
      unlessIn(mode, other),
      enter(slot, sub(cycles, get(done))),
      branchIf(below(get(latest), EXITED), called),
      set(done, add(get(done), sub(get(latest), EXITED))),
      apply('end'),
    )(fn);
  }
  sequence(
    enter(modes.length, 1),
    apply('end'),
    branchIf(isZero(get(latest)), out),
    set(done, add(get(done), get(latest))),
    branchIf(failed, out),
    branchIf(below(get(done), cycles), again),
  )(fn);
  return fn.op('end').op('end').get(done);
}

/** One test for each word of state that the mode has a field in. Its code tests the computed ones itself. */
function unlessIn(mode: Mode, label: Label): Code {
  const words = new Map<number, { mask: number; bits: number }>();
  for (const [{ node, state, address, shift, mask }, value] of mode) {
    if (!state) continue;
    const word = words.get(address) ?? { mask: 0, bits: 0 };
    words.set(address, { mask: node === state ? -1 : word.mask | (mask << shift), bits: word.bits | (value << shift) });
  }
  const tests = [...words].map(([address, { mask, bits }]) => {
    const word = access('i32.load', 4 * address, 0);
    return branchIf(apply('i32.ne', mask === -1 ? word : and(word, mask), bits), label);
  });
  return sequence(...tests);
}
