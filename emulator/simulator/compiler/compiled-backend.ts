import type { Netlist } from '../../../hdl/language/netlist/netlist.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { briefWork } from '../../tools/optimiser.ts';
import { Shelf } from '../../tools/saved.ts';
import { type Entry, printModule } from '../../wasm/module.ts';
import type { Backend, Plan } from '../backend.ts';
import { fingerprintOf } from '../fingerprint.ts';
import type { Storage } from '../storage.ts';
import { type Code, linkCode } from './code.ts';
import { compileSampler, compileStepper } from './compile.ts';
import { lowerCycle, lowerSample } from './effects.ts';
import { cycleFunctions, runFunction } from './loops.ts';
import { type Lesson, modalStepper, type Sampling, type Tutor, USUAL_SAMPLING } from './modes/stepper.ts';
import { teacherOf } from './modes/teacher.ts';

const shelf = new Shelf('emulator/simulator', 'emulator/wasm', 'hdl/language/netlist');

const briefly = briefWork(4);
/** The processor has about 5,000. */
const BRIEF_CELLS = 20_000;

interface Taught {
  readonly workload: string;
  readonly lesson: Lesson;
}

/** Every bench of one netlist lays it out alike, so they can share code, and V8's optimisation of it. */
const inUse = new WeakMap<Netlist, Map<string, Code | Taught>>();

/**
 * Compiles a netlist to WebAssembly that skips the logic which a cycle does not need. The passes are:
 *
 * 1. `effects` and `lower` turn cells into a graph of machine-sized nodes, simplified as it is built.
 * 2. `plan-tasks` finds under what conditions each node is needed and each register changes.
 * 3. `schedule` orders that work, gathering all that shares a condition under one branch.
 * 4. `sharing/` gives one function to pieces of that work which are alike.
 * 5. `copies` saves the registers that are read after their stores, and `emit-cycle` writes the instructions.
 *
 * In a long run, `modes/` repeats the last four for the situations that the design is usually in, and `memo/`
 * takes the control logic out of them.
 *
 * The code and the modes are saved for later benches and processes. `workload` names what the design will be doing.
 */
export function compiledBackend(sampling: Sampling = USUAL_SAMPLING, workload = ''): Backend {
  return {
    stepper(netlist, storage, plan) {
      const key = JSON.stringify([plan.until, plan.taps.map(({ cells, when, buffer }) => [cells, when, buffer])]);
      const { run } = linked(netlist, storage, key, () => compileStepper(lowerCycle(netlist, storage, plan), storage));
      const teacher: Tutor['program'] = () => teacherOf(lowerCycle(netlist, storage, plan), storage);
      const subject = `${key} modes ${sampling.interval} ${sampling.window}`;
      return modalStepper(run, storage, sampling, tutorOf(netlist, subject, workload, teacher));
    },

    sampler(netlist, storage, cell) {
      return linked(netlist, storage, String(cell), () => compileSampler(lowerSample(netlist, storage, cell), storage))
        .cycle;
    },
  };
}

function recall<Kept extends Code | Taught>(netlist: Netlist, key: string): Kept | undefined {
  const kept = (inUse.get(netlist)?.get(key) as Kept | undefined) ?? shelf.read<Kept>([fingerprintOf(netlist), key]);
  if (kept) use(netlist, key, kept);
  return kept;
}

function keep(netlist: Netlist, key: string, kept: Code | Taught): void {
  use(netlist, key, kept);
  shelf.write([fingerprintOf(netlist), key], kept);
}

function use(netlist: Netlist, key: string, kept: Code | Taught): void {
  inUse.set(netlist, (inUse.get(netlist) ?? new Map()).set(key, kept));
}

function linked(netlist: Netlist, storage: Storage, key: string, compile: () => Code): Record<string, Entry> {
  const earlier = recall<Code>(netlist, key);
  const functions = earlier && linkCode(earlier, storage);
  if (functions) return functions;
  const code = briefly(compile, netlist.cells.length < BRIEF_CELLS);
  keep(netlist, key, code);
  return linkCode(code, storage)!;
}

/** A workload starts with the modes that it taught, or else with those that the design learnt last. */
function tutorOf(netlist: Netlist, key: string, workload: string, program: Tutor['program']): Tutor {
  const ownKey = (): unknown => [fingerprintOf(netlist), key, workload];
  return {
    get lesson() {
      const latest = recall<Taught>(netlist, key);
      const own = latest?.workload === workload ? latest : shelf.read<Taught>(ownKey());
      if (own) use(netlist, key, own);
      return (own ?? latest)?.lesson;
    },
    program,
    keep(lesson) {
      keep(netlist, key, { workload, lesson });
      shelf.write(ownKey(), { workload, lesson });
    },
  };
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
