import { VECTORS } from '../architecture/memory-map.ts';
import { Redirect, RegisterNumber } from '../core/stages.ts';
import { component, input, output, register, struct, when } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { byCause, TakenTrap } from './trap.ts';

export const InterruptReport = struct('InterruptReport', { dar: Word, trapRegister: RegisterNumber, trapValue: Word });

const ports = {
  taken: input(TakenTrap),
  address: input(Word),
  restart: output(Redirect),
  report: output(InterruptReport),
};

/** Without a sequencer, `capture` and `throw` are illegal and never trap. */
const vectors = { ...VECTORS, capture: VECTORS.forwarding, throw: VECTORS.forwarding };

/** Sends a trap to its handler in PowerPC code, in a machine that has no sequencer. */
export const interruptUnit = component('InterruptUnit', ports, (io) => {
  const { valid, cause, value } = io.taken;
  const report = register('latest', InterruptReport);
  when(valid, () => {
    when(cause.is('eviction', 'result'), () => report.dar.set(io.address));
    when(cause.is('eviction', 'result', 'forwarding'), () => {
      report.set({ trapRegister: io.taken.register, trapValue: value });
    });
  });
  io.restart.set({ valid, pc: byCause(cause, (name) => Word.of(vectors[name])) });
  io.report.set(report);
});
