import { conditionAfter, type Outcome, type SystemCalls } from '../machine/system-calls.ts';
import type { Model } from './model.ts';

/** Serves the `sc` at which the model has stopped, and retires it. */
export function serveSystemCall(model: Model, system: SystemCalls): Outcome {
  const { registers } = model;
  const outcome = system.call(registers[0], Array.from(registers.subarray(3, 9)), model.pc);
  if (outcome.kind === 'return') {
    model.set(3, outcome.value);
    model.cr = conditionAfter(model.cr, outcome);
  }
  model.retire();
  return outcome;
}
