import { instantiate } from '../../../wasm/module.ts';
import type { Stepper } from '../../engine.ts';
import { FAILED, type Storage } from '../../storage.ts';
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

/**
 * A stepper that starts with the general code, watches which signals hardly change, and then compiles code for each
 * mode that it has seen. A cycle runs a mode's code only if it starts in that mode, so the results never differ.
 */
export function adaptiveStepper(general: Stepper, program: Program, storage: Storage, sampling: Sampling): Stepper {
  const { graph, effects } = program;
  const { words } = storage;
  let probe: Probe | undefined;
  let samples: Samples | undefined;
  let stepper = general;
  let modes: readonly Mode[] = [];
  /** The first window only waits, so that a short run pays nothing. */
  let untilSample = (sampling.interval * sampling.window) / 2;
  /** The share that fitted no mode when they were learnt. */
  let missed = -Infinity;
  /** Doubles each time, so that a design which never settles spends ever less on learning. */
  let [patience, nextLesson] = [sampling.window, 0];

  function sample(): void {
    probe ??= makeProbe(program, storage);
    samples ??= new Samples(probe.fields, WINDOWS_KEPT * sampling.window);
    probe.refresh();
    samples.take(words);
    untilSample = samples.taken % 2 === 1 ? 1 : sampling.interval - 1;
    if (samples.taken % sampling.window !== 0 || samples.taken < nextLesson) return;
    if (missedShare(samples, sampling.window) < missed + DRIFT) return;
    modes = learnModes(samples, new Estimator(graph.nodes, effects));
    stepper = modes.length > 0 ? compileModes(general, program, modes, storage) : general;
    missed = missedShare(samples);
    [patience, nextLesson] = [2 * patience, samples.taken + patience];
  }

  function missedShare(from: Samples, count?: number): number {
    const indices = from.latest(count);
    return from.outside(modes, indices).length / indices.length;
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

function compileModes(general: Stepper, program: Program, modes: readonly Mode[], storage: Storage): Stepper {
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: modes.length + 1 });
  for (const [slot, mode] of modes.entries()) {
    const special = specialise(program, mode, storage);
    table.set(
      slot,
      instantiate([...cycleFunctions(special, storage), runFunction(special.unsettled)], storage.memory).run,
    );
  }
  table.set(modes.length, general);
  return instantiate([dispatchFunction(modes)], storage.memory, table).run;
}
