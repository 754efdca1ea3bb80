import type { Stepper } from '../../backend.ts';
import { FAILED, type Storage } from '../../storage.ts';
import { type Code, linkCode } from '../code.ts';
import { type Place, Samples } from './samples.ts';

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

/** What to sample, and code that brings the computed ones up to date. */
interface Probe {
  readonly places: readonly Place[];
  readonly code: Code;
}

/** What has been learnt of a program, and the code for it. It is plain data. */
export interface Lesson {
  readonly probe: Probe;
  readonly modes: readonly (readonly (readonly [place: number, value: number])[])[];
  /** The share of the samples that fitted no mode. */
  readonly missed: number;
  readonly loops: readonly Code[];
  readonly dispatch: Code;
}

/** The compiler's part in learning. */
export interface Teacher {
  readonly probe: Probe;
  learn(samples: Samples): Lesson;
}

/** Where a stepper's lessons come from, and where they go. */
export interface Tutor {
  /** The latest that was kept. A design does much the same from one run to the next. */
  readonly lesson?: Lesson;
  /** It is asked for only when there is something to learn, and at most once. */
  program(): Teacher;
  keep(lesson: Lesson): void;
}

/**
 * A stepper that starts with the general code, watches which signals hardly change, and then compiles code for each
 * mode that it has seen. A cycle runs a mode's code only if it starts in that mode, so the results never differ.
 */
export function modalStepper(general: Stepper, storage: Storage, sampling: Sampling, tutor: Tutor): Stepper {
  const { words } = storage;
  const inherited = tutor.lesson && linkModes(general, tutor.lesson, storage);
  let lesson = inherited && tutor.lesson;
  let stepper = inherited ?? general;
  let teacher: Teacher | undefined;
  let watch: { refresh: () => void; samples: Samples } | undefined;
  /** The first window only waits, so that a short run pays nothing. */
  let untilSample = (sampling.interval * sampling.window) / 2;
  /** Doubles each time, so that a design which never settles spends ever less on learning. */
  let [patience, nextLesson] = [sampling.window, 0];

  function startWatch(): NonNullable<typeof watch> {
    const { places, code } = (lesson ?? (teacher ??= tutor.program())).probe;
    return { refresh: linkCode(code, storage)!.cycle, samples: new Samples(places, WINDOWS_KEPT * sampling.window) };
  }

  function sample(): void {
    const { refresh, samples } = (watch ??= startWatch());
    refresh();
    samples.take(words);
    untilSample = samples.taken % 2 === 1 ? 1 : sampling.interval - 1;
    if (samples.taken % sampling.window !== 0 || samples.taken < nextLesson) return;
    if (lesson && samples.missed(lesson.modes, sampling.window) < lesson.missed + DRIFT) return;
    tutor.keep((lesson = (teacher ??= tutor.program()).learn(samples)));
    stepper = linkModes(general, lesson, storage)!;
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

function linkModes(general: Stepper, { loops, dispatch }: Lesson, storage: Storage): Stepper | undefined {
  if (!storage.adopt(dispatch.tables)) return undefined;
  if (loops.length === 0) return general;
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: loops.length + 1 });
  for (const [slot, loop] of loops.entries()) table.set(slot, linkCode(loop, storage)!.run);
  table.set(loops.length, general);
  return linkCode(dispatch, storage, table)!.run;
}
