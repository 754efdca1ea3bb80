import { VECTORS } from '../architecture/memory-map.ts';
import { Redirect, RegisterNumber } from '../core/stages.ts';
import { component, input, output, register, struct, when, type Component } from '../../language/index.ts';
import { CAUSES_WITH_ADDRESS, CAUSES_WITH_REGISTER, ROUTINE_CAUSES, TRAP_CAUSES } from '../architecture/traps.ts';
import type { Units } from '../architecture/units.ts';
import { Word } from '../memory/ports.ts';
import { byCause, TakenTrap } from './trap.ts';

export const InterruptReport = struct('InterruptReport', { dar: Word, trapRegister: RegisterNumber, trapValue: Word });

const ports = {
  taken: input(TakenTrap),
  address: input(Word),
  restart: output(Redirect),
  report: output(InterruptReport),
};

/** `capture` and `throw` never interrupt at a vector of their own, so any will do to fill the table. */
const vectors = { ...VECTORS, capture: VECTORS.forwarding, throw: VECTORS.forwarding };

/** Sends a trap to its handler in PowerPC code, in a machine that has no sequencer. */
export function interruptUnit({ heapLimit }: Units): Component<typeof ports> {
  const causes = heapLimit ? TRAP_CAUSES : ROUTINE_CAUSES;
  const withAddress = causes.filter((cause) => CAUSES_WITH_ADDRESS.includes(cause));
  return component('InterruptUnit', ports, (io) => {
    const { valid, cause, value } = io.taken;
    const report = register('latest', InterruptReport);
    when(valid, () => {
      when(cause.is(...withAddress), () => report.dar.set(io.address));
      when(cause.is(...CAUSES_WITH_REGISTER), () => {
        report.set({ trapRegister: io.taken.register, trapValue: value });
      });
    });
    io.restart.set({ valid, pc: byCause(cause, causes, (name) => Word.of(vectors[name])) });
    io.report.set(report);
  });
}
