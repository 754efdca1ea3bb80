/** The functions of a compiled design: one cycle, and the loop round it. */
import { access, add, and, apply, below, branchIf, call, type Code, get, sequence, set } from '../../wasm/code.ts';
import { WasmFunction } from '../../wasm/function.ts';
import { FAILED, type Storage } from '../storage.ts';
import type { Program } from './effects.ts';
import { emitCycle, EXITED } from './emit-cycle.ts';
import { tooLarge } from './graph.ts';
import { hoistStores } from './hoist.ts';
import { planTasks } from './plan-tasks.ts';
import { flatten, schedule, type Statement } from './schedule.ts';
import { routineFunction } from './sharing/emit-routine.ts';
import { mergeMoves } from './sharing/moves.ts';
import { shareRepeats } from './sharing/share.ts';

/** A `Stepper`'s. */
export const RUN = { name: 'run', params: ['i32', 'i32'], results: ['i32'] } as const;
export const [cycles, stops] = [get(0), get(1)];
export const failed = access('i32.load', 4 * FAILED, 0);

/** A wide load waits for the several stores that it spans, so a move pays only if it is long and the cycle is too. */
const MOVES = { registers: 3, statements: 200 };

/** The cycle, and then the routines that it calls. */
export function cycleFunctions(program: Program, storage: Storage, withListing = false): WasmFunction[] {
  const { statements, routines } = shareRepeats(statementsOf(program), storage);
  const fn = new WasmFunction({ name: 'cycle', params: ['i32', 'i32'], results: ['i32'] }, withListing);
  const isLong = program.profile && flatten(statements).length >= MOVES.statements;
  emitCycle(fn, isLong ? mergeMoves(statements, MOVES.registers) : statements);
  const functions = [fn, ...routines.map((routine, i) => routineFunction(`shared${i}`, routine, withListing))];
  // These are a little under V8's limits on a function.
  if (functions.some(({ locals }) => locals.length > 49_000)) throw tooLarge('49,000 values in use at once');
  if (functions.some(({ code }) => code.length > 7_500_000)) throw tooLarge('7.5 MB of WebAssembly');
  return functions;
}

/** A cycle that shares no routines. */
export function cycleFunction(name: string, program: Program): WasmFunction {
  const fn = new WasmFunction({ name, params: ['i32', 'i32'], results: ['i32'] });
  emitCycle(fn, statementsOf(program));
  return fn;
}

function statementsOf(program: Program): Statement[] {
  const statements = schedule(planTasks(program), program.profile);
  return program.profile ? hoistStores(statements) : statements;
}

/**
 * A `Stepper` that repeats `cycle`, which by default calls the module's first function. After an exit it adds `EXITED`
 * to its result. The cycle is a function of its own so that its locals start afresh: inside the loop, a value computed
 * under a branch would seem to live on into the next cycle, and V8 would spill it.
 */
export function runFunction(
  cycle: (fn: WasmFunction) => Code = () => call(0, stops, 0),
  withListing = false,
): WasmFunction {
  const fn = new WasmFunction(RUN, withListing);
  const [done, outcome] = [fn.local('i32'), fn.local('i32')];
  const [out, again] = [fn.begin('block').depth, fn.begin('loop').depth];
  sequence(
    set(outcome, cycle(fn)),
    branchIf(get(outcome), out),
    set(done, add(get(done), 1)),
    branchIf(failed, out),
    branchIf(below(get(done), cycles), again),
    apply('end'),
    apply('end'),
    add(get(done), and(get(outcome), EXITED)),
  )(fn);
  return fn;
}
