import type { Netlist } from '../../../hdl/language/netlist/netlist.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import type { WasmFunction } from '../../wasm/function.ts';
import { compileModule, link, printModule } from '../../wasm/module.ts';
import type { Backend, Plan } from '../backend.ts';
import type { Storage, Tables } from '../storage.ts';
import { lowerCycle, lowerSample, type Program } from './effects.ts';
import { cycleFunctions, runFunction } from './loops.ts';
import { adaptiveStepper, type Sampling, USUAL_SAMPLING } from './modes/adaptive-stepper.ts';

interface Compiled {
  readonly program: Program;
  readonly module: WebAssembly.Module;
  /** What the code expects to find among the storage's tables. */
  readonly tables: Tables;
}

/** Every bench of one netlist lays it out alike, so they can share code, and V8's optimisation of it. */
const compiled = new WeakMap<Netlist, Map<string, Compiled>>();

/**
 * Compiles a netlist to WebAssembly that skips the logic which a cycle does not need. The passes are:
 *
 * 1. `effects` and `lower` turn cells into a graph of machine-sized nodes, simplified as it is built.
 * 2. `plan-tasks` finds under what conditions each node is needed and each register changes.
 * 3. `schedule` orders that work, gathering all that shares a condition under one branch.
 * 4. `sharing/` gives one function to pieces of that work which are alike.
 * 5. `copies` saves the registers that are read after their stores, and `emit-cycle` writes the instructions.
 *
 * In a long run, `modes/` repeats the last four for the situations that the design is usually in.
 */
export function compiledBackend(sampling: Sampling = USUAL_SAMPLING): Backend {
  return {
    stepper(netlist, storage, plan) {
      const key = JSON.stringify([plan.until, plan.taps.map(({ cells, when, buffer }) => [cells, when, buffer])]);
      const { program, module } = compile(netlist, storage, key, () => lowerCycle(netlist, storage, plan), [
        runFunction(),
      ]);
      return adaptiveStepper(link(module, storage.memory).run, program, storage, sampling);
    },

    sampler(netlist, storage, cell) {
      const { module } = compile(netlist, storage, String(cell), () => lowerSample(netlist, storage, cell), []);
      return link(module, storage.memory).cycle;
    },
  };
}

function compile(
  netlist: Netlist,
  storage: Storage,
  key: string,
  lower: () => Program,
  rest: WasmFunction[],
): Compiled {
  const known = compiled.get(netlist) ?? new Map<string, Compiled>();
  const earlier = known.get(key);
  if (earlier && storage.adopt(earlier.tables)) return earlier;
  const program = lower();
  const fresh = {
    program,
    module: compileModule([...cycleFunctions(program, storage), ...rest]),
    tables: storage.tables(),
  };
  compiled.set(netlist, known.set(key, fresh));
  return fresh;
}

/** The general code of a stepper in the text format, with the names of signals as comments. */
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
  return printModule([...cycleFunctions(program, storage, true), runFunction(undefined, true)]);
}
