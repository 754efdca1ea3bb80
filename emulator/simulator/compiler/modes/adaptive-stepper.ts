import type { Stepper } from '../../backend.ts';
import type { Storage } from '../../storage.ts';
import type { Program } from '../effects.ts';
import { type Lesson, modalStepper, type Sampling } from './stepper.ts';
import { teacherOf } from './teacher.ts';

export { type Sampling, USUAL_SAMPLING } from './stepper.ts';

const lessons = new WeakMap<Program, Lesson>();

export function adaptiveStepper(general: Stepper, program: Program, storage: Storage, sampling: Sampling): Stepper {
  return modalStepper(general, storage, sampling, {
    lesson: lessons.get(program),
    program: () => teacherOf(program, storage),
    keep: (lesson) => lessons.set(program, lesson),
  });
}
