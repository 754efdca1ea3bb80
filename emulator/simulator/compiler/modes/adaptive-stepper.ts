import { compileModule, link } from '../../../wasm/module.ts';
import type { Stepper } from '../../backend.ts';
import { FAILED, type Storage, type Tables } from '../../storage.ts';
import type { Program } from '../effects.ts';
import { cycleFunctions, dispatchFunction, runFunction } from '../loops.ts';
import { Estimator } from './estimate.ts';
import { type Mode, Samples } from './fields.ts';
import { learnModes } from './learn.ts';
import { makeProbe, type Probe } from './probe.ts';
import { specialise } from './specialise.ts';

export interface Sampling {
  /** The cycles from one pair of samples to the next. A prime does not beat with the design's own periods. */
  readonly interval: number;
  /** The samples, an even number, between one look at the modes and the next. */
  readonly window: number;
}

/** A run that has lasted two windows, eight million cycles, has already cost more than learning its modes will. */
export const USUAL_SAMPLING: Sampling = { interval: 8009, window: 1024 };

/** Modes are learnt from this many windows, so that they suit a program's phases together. */
const WINDOWS_KEPT = 2;
/** The rise, in the share of cycles that fit no mode, that shows that the design has taken to other work. */
const DRIFT = 0.12;

/** What has been learnt of a program, and the code for it. */
interface Lesson {
  readonly probe: Probe;
  readonly modes: readonly Mode[];
  /** The share of the samples that fitted no mode. */
  readonly missed: number;
  readonly loops: readonly WebAssembly.Module[];
  readonly dispatch: WebAssembly.Module;
  /** What the code expects to find among the storage's tables. */
  readonly tables: Tables;
}

/** A design does much the same from one run to the next, so a new bench starts with the latest lesson. */
const lessons = new WeakMap<Program, Lesson>();

/**
 * A stepper that starts with the general code, watches which signals hardly change, and then compiles code for each
 * mode that it has seen. A cycle runs a mode's code only if it starts in that mode, so the results never differ.
 */
export function adaptiveStepper(general: Stepper, program: Program, storage: Storage, sampling: Sampling): Stepper {
  const { words } = storage;
  const inherited = lessons.get(program);
  let lesson = inherited && storage.adopt(inherited.tables) ? inherited : undefined;
  let stepper = lesson ? linkModes(general, lesson, storage) : general;
  let watch: { probe: Probe; refresh: () => void; samples: Samples } | undefined;
  /** The first window only waits, so that a short run pays nothing. */
  let untilSample = (sampling.interval * sampling.window) / 2;
  /** Doubles each time, so that a design which never settles spends ever less on learning. */
  let [patience, nextLesson] = [sampling.window, 0];

  function startWatch(): NonNullable<typeof watch> {
    const probe = lesson?.probe ?? makeProbe(program, storage);
    const samples = new Samples(probe.fields, WINDOWS_KEPT * sampling.window);
    return { probe, refresh: link(probe.module, storage.memory).cycle, samples };
  }

  function sample(): void {
    const { probe, refresh, samples } = (watch ??= startWatch());
    refresh();
    samples.take(words);
    untilSample = samples.taken % 2 === 1 ? 1 : sampling.interval - 1;
    if (samples.taken % sampling.window !== 0 || samples.taken < nextLesson) return;
    if (lesson && missedShare(samples, lesson.modes, sampling.window) < lesson.missed + DRIFT) return;
    lessons.set(program, (lesson = learn(program, probe, samples, storage)));
    stepper = linkModes(general, lesson, storage);
    [patience, nextLesson] = [2 * patience, samples.taken + patience];
  }

  return (cycles, stops) => {
    for (let done = 0; done < cycles;) {
      const wanted = Math.min(cycles - done, untilSample);
      const ran = stepper(wanted, stops);
      done += ran;
      untilSample -= ran;
      if (untilSample === 0) sample();
      if (ran < wanted || words[FAILED]) return done;
    }
    return cycles;
  };
}

function missedShare(samples: Samples, modes: readonly Mode[], latest?: number): number {
  const indices = samples.latest(latest);
  return samples.outside(modes, indices).length / indices.length;
}

function learn(program: Program, probe: Probe, samples: Samples, storage: Storage): Lesson {
  const modes = learnModes(samples, new Estimator(program.graph.nodes, program.effects));
  const loops = modes.map((mode) => {
    const special = specialise(program, mode, storage);
    return compileModule([...cycleFunctions(special, storage), runFunction(special.unsettled)]);
  });
  const dispatch = compileModule([dispatchFunction(modes)], true);
  return { probe, modes, missed: missedShare(samples, modes), loops, dispatch, tables: storage.tables() };
}

function linkModes(general: Stepper, { loops, dispatch }: Lesson, { memory }: Storage): Stepper {
  if (loops.length === 0) return general;
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: loops.length + 1 });
  for (const [slot, loop] of loops.entries()) table.set(slot, link(loop, memory).run);
  table.set(loops.length, general);
  return link(dispatch, memory, table).run;
}
