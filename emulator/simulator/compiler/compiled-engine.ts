import type { Netlist } from '../../../hdl/netlist/netlist.ts';
import { pathOf } from '../../../hdl/netlist/paths.ts';
import { WasmFunction } from '../../wasm/function.ts';
import { instantiate, printModule } from '../../wasm/module.ts';
import type { Engine, Plan } from '../engine.ts';
import { FAILED, type Storage } from '../storage.ts';
import { lowerCycle, lowerSample, type Program } from './effects.ts';
import { emitCycle } from './emit-cycle.ts';
import { planTasks } from './plan-tasks.ts';
import { schedule } from './schedule.ts';

/**
 * Compiles a netlist to WebAssembly that skips the logic which a cycle does not need. The passes are:
 *
 * 1. `effects` and `lower` turn cells into a graph of machine-sized nodes, simplified as it is built.
 * 2. `plan-tasks` finds under what conditions each node is needed and each register changes.
 * 3. `schedule` orders that work, gathering all that shares a condition under one branch.
 * 4. `emit-cycle` writes the instructions.
 */
export const compiledEngine: Engine = {
  stepper(netlist, storage, plan) {
    return instantiate([cycleFunction(lowerCycle(netlist, storage, plan)), runFunction()], storage.memory).run;
  },

  sampler(netlist, storage, cell) {
    return instantiate([cycleFunction(lowerSample(netlist, storage, cell))], storage.memory).cycle;
  },
};

/** The code of a stepper in the text format, with the names of signals as comments. */
export function listStepper(netlist: Netlist, storage: Storage, plan: Plan): string {
  const program = lowerCycle(netlist, storage, plan);
  // A register keeps its own name, not that of a port which it drives.
  const registersFirst = netlist.signals.toSorted(
    (a, b) => Number(b.kind === 'register') - Number(a.kind === 'register'),
  );
  for (const signal of registersFirst) {
    for (const node of program.lowering.parts(signal.cell)) {
      if (node.kind.op !== 'const') node.name ??= pathOf(netlist, signal);
    }
  }
  return printModule([cycleFunction(program, true), runFunction(true)]);
}

function cycleFunction({ lowering, effects }: Program, withListing = false): WasmFunction {
  const fn = new WasmFunction({ name: 'cycle', params: ['i32'], results: ['i32'] }, withListing);
  emitCycle(fn, schedule(planTasks(lowering.graph, effects)));
  return fn;
}

/**
 * The loop of a `Stepper`. The cycle is a function of its own so that its locals start afresh: inside the loop, a
 * value computed under a branch would seem to live on into the next cycle, and V8 would spill it.
 */
function runFunction(withListing = false): WasmFunction {
  const fn = new WasmFunction({ name: 'run', params: ['i32', 'i32'], results: ['i32'] }, withListing);
  const [cycles, stops, done] = [0, 1, fn.local('i32')];
  fn.begin('block').begin('loop');
  fn.get(stops).indexed('call', 0).indexed('br_if', 1);
  fn.get(done).const('i32', 1).op('i32.add').set(done);
  fn.const('i32', 0)
    .memory('i32.load', 4 * FAILED)
    .indexed('br_if', 1);
  fn.get(done).get(cycles).op('i32.lt_u').indexed('br_if', 0);
  return fn.op('end').op('end').get(done);
}
