import type { Stepper } from '../../backend.ts';
import { FAILED, type Storage } from '../../storage.ts';
import { type Code, linkCode } from '../code.ts';
import { STAMP, STRAY, STRAYS } from '../memo/layout.ts';

export interface Sampling {
  /** The cycles from one pair of samples to the next. A prime does not beat with the design's own periods. */
  readonly interval: number;
  /** The samples, an even number, that are taken for a lesson. */
  readonly window: number;
}

/** A window takes two million cycles. A run that has lasted two has cost about as much as learning its modes will. */
export const USUAL_SAMPLING: Sampling = { interval: 1009, window: 4096 };

/** How often in a window's length the stepper takes stock. A run that ends before the first time reads no lesson. */
const LOOKS = 32;
/** The share of cycles that may stray from the lesson, beyond those that did in its samples, and be thought chance. */
const DRIFT = 0.02;

/** What has been learnt of a program, and the code for it. It is plain data. */
export interface Lesson {
  readonly loops: readonly Code[];
  readonly dispatch: Code;
  /** The share of the samples that it did not suit. */
  readonly missed: number;
  /** The next lesson starts from them, so that it suits all the work that the design has been seen to do. */
  readonly samples: Uint8Array;
}

/** The compiler's part in learning: a course takes a window of samples, and makes a lesson of those and the earlier one's. */
export type Teacher = (window: number, earlier?: Lesson) => { sample(): void; learn(): Lesson };

/** Where a stepper's lessons come from, and where they go. */
export interface Tutor {
  /** The latest that was kept. A design does much the same from one run to the next. */
  readonly lesson?: Lesson;
  /** It is asked for only when there is something to learn, and at most once. */
  program(): Teacher;
  keep(lesson: Lesson): void;
}

/** Each mode that is linked in this process has a stamp of its own, and none is zero. */
let nextStamp = 1;

/**
 * A stepper that starts with the general code, watches which signals hardly change, and then compiles code for each
 * mode that it has seen. A cycle runs a mode's code only if it starts in that mode, so the results never differ.
 */
export function modalStepper(general: Stepper, storage: Storage, sampling: Sampling, tutor: Tutor): Stepper {
  const { words, memo } = storage;
  const windowCycles = (sampling.interval * sampling.window) / 2;
  let stepper = general;
  let teacher: Teacher | undefined;
  let lesson: Lesson | undefined;
  /** The cycles that the lesson has not suited, beyond those that were expected to. */
  let strays = 0;

  function adopt(fresh?: Lesson): void {
    const linked = fresh && linkModes(general, fresh, storage);
    if (linked) [stepper, lesson, strays] = [linked, fresh, 0];
  }

  /** Yields how many cycles to run before each of its steps. */
  function* study(): Generator<number, never> {
    const look = Math.ceil(windowCycles / LOOKS);
    yield look;
    adopt(tutor.lesson);
    // A design that never settles spends ever less on learning.
    for (let patience = windowCycles; ; patience *= 2) {
      while (strays < patience) yield look;
      const course = (teacher ??= tutor.program())(sampling.window, lesson);
      for (let taken = 0; taken < sampling.window; taken++) {
        course.sample();
        yield taken % 2 === 0 ? 1 : sampling.interval - 1;
      }
      adopt(course.learn());
      tutor.keep(lesson!);
    }
  }

  const steps = study();
  let untilStep = steps.next().value;
  return (cycles, stops) => {
    for (let done = 0; done < cycles;) {
      const wanted = Math.min(cycles - done, untilStep);
      words[memo + STRAYS / 4] = 0;
      const ran = stepper(wanted, stops);
      const excess = lesson ? words[memo + STRAYS / 4] / STRAY.mode - (lesson.missed + DRIFT) * ran : ran;
      strays = Math.max(0, strays + excess);
      done += ran;
      untilStep -= ran;
      if (untilStep === 0) untilStep = steps.next().value;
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
  const { run } = linkCode(dispatch, storage, table)!;
  const stamp = (nextStamp += loops.length) - loops.length;
  return (cycles, stops) => {
    storage.words[storage.memo + STAMP / 4] = stamp;
    return run(cycles, stops);
  };
}
