import { REGISTERS } from '../architecture/registers.ts';
import { all, any, Bit, component, input, mux, not, output, register, when, wire } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { Host, Kind, Outcome, RegisterNumber, RegisterWrite, Restart, StopReason, Takeover } from './stages.ts';

const ports = {
  incoming: input(Outcome),
  arrives: input(Bit),
  stopping: input(StopReason),
  takeover: input(Takeover),
  host: input(Host),
  outcome: output(Outcome),
  /** The write that enters this stage, for whatever keeps its own copy of a register. */
  nextWrite: output(RegisterWrite),
  stackPointer: output(Word),
  /** While this is not `none`, the outcome has the instruction's address and, as its value, any wild address. */
  stop: output(StopReason),
  restart: output(Restart),
};

/** The last stage. It shares the register file's write port among instructions, the coprocessor and the host. */
export const writeBackStage = component('WriteBack', ports, (io) => {
  const { incoming, takeover, host } = io;
  const now = register('now', Outcome);
  const stop = register('halted', StopReason, 'reset');
  const stackPointer = register('r1', Word);
  const halted = stop.ne('none');
  const starts = stop.eq('reset');
  const idleKind = mux(starts, 'branch', mux(stop.eq('systemCall'), 'systemCall', Kind.of('trap')));

  const write = wire('write', RegisterWrite);
  when(halted, () => {
    const register = mux(starts, REGISTERS.stack, RegisterNumber.of(REGISTERS.result));
    write.set({ valid: any(starts, all(host.resume, host.returns)), register, value: host.value });
    now.kind.set(mux(all(host.resume, not(starts)), 'execute', idleKind));
    when(any(starts, host.resume), () => stop.set('none'));
  })
    .elseWhen(takeover.runs, () => {
      write.set(takeover.write);
      now.kind.set(takeover.kind);
      when(takeover.faults, () => stop.set('wildAddress'));
    })
    .otherwise(() => {
      write.set(incoming.write);
      now.kind.set(incoming.kind);
      stop.set(io.stopping);
    });

  // The value outlasts bubbles, since the next piece of a load or the store behind it may still want it.
  now.write.set({ valid: write.valid, register: write.register });
  when(any(io.arrives, write.valid, takeover.faults), () => now.write.value.set(write.value));
  when(io.arrives, () => now.set({ pc: incoming.pc, word: incoming.word }));
  when(all(write.valid, write.register.eq(REGISTERS.stack)), () => stackPointer.set(write.value));

  io.outcome.set(now);
  io.nextWrite.set(write);
  io.stackPointer.set(stackPointer);
  io.stop.set(stop);
  io.restart.set({
    valid: any(halted, takeover.restart.valid),
    pc: mux(halted, mux(starts, host.entry, now.pc.add(4)), takeover.restart.pc),
    why: idleKind,
  });
});
