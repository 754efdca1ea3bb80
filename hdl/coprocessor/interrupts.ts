import { VECTORS } from '../architecture/memory-map.ts';
import { TRAP_CAUSES } from '../architecture/traps.ts';
import { Redirect, RegisterNumber } from '../core/stages.ts';
import { component, input, output, register, select, struct, when } from '../index.ts';
import { Word } from '../memory/ports.ts';
import { TakenTrap } from './trap.ts';

export const InterruptReport = struct('InterruptReport', { dar: Word, trapRegister: RegisterNumber, trapValue: Word });

const ports = {
  taken: input(TakenTrap),
  address: input(Word),
  restart: output(Redirect),
  report: output(InterruptReport),
};

const vectors: Readonly<Record<string, number>> = VECTORS;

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
  const targets = TRAP_CAUSES.filter((name) => name in vectors).map((name) => Word.of(vectors[name]));
  io.restart.set({ valid, pc: select(cause.pack(), targets, targets[0]) });
  io.report.set(report);
});
