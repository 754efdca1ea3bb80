import { any, Bit, component, input, instance, mux, output, type Component } from '../../language/index.ts';
import { Access, Fetch, Fetched, Reply, Upcoming, Word } from '../memory/ports.ts';
import { Special } from './controls.ts';
import { decodeStage } from './decode.ts';
import { executeStage } from './execute.ts';
import { fetchStage } from './fetch.ts';
import type { InstructionSet } from './instruction-set.ts';
import { memoryStage } from './memory-access.ts';
import { registerFile } from './register-file.ts';
import { Candidate, Host, Operands, Outcome, RegisterWrite, Specials, StopReason, Takeover } from './stages.ts';
import { writeBackStage } from './write-back.ts';

const ports = {
  fetch: output(Fetch),
  fetched: input(Fetched),
  upcoming: output(Upcoming),
  access: output(Access),
  reply: input(Reply),

  host: input(Host),
  stop: output(StopReason),
  outcome: output(Outcome),

  // The rest is for the coprocessor.
  operands: output(Operands),
  candidate: output(Candidate),
  trap: input(Bit, 0),
  commits: output(Bit),
  committed: output(RegisterWrite),
  takeover: input(Takeover, {}),
  borrowedRegister: output(Word),
  nextWrite: output(RegisterWrite),
  stackPointer: output(Word),
  specials: output(Specials),
  special: output(Special),
  coprocessorSpecial: input(Word, 0),
};

/** A five-stage, in-order, big-endian PowerPC. */
export function core(set: InstructionSet): Component<typeof ports> {
  return component('Core', ports, (io) => {
    const { takeover, host } = io;
    const writeBack = instance('writeBack', writeBackStage, { takeover, host });
    const { restart, outcome } = writeBack;
    const registers = instance('registers', registerFile, { write: outcome.write });

    const memory = instance('memory', memoryStage, {
      reply: io.reply,
      previous: outcome.write.value,
      trap: io.trap,
      link: { valid: takeover.setsLink, pc: takeover.write.value },
      host,
    });
    const execute = instance('execute', executeStage(set), {
      accepted: memory.ready,
      restart,
      held: takeover.runs,
      registers: registers.contents,
      inMemory: memory.bypass,
      loading: memory.loading,
      inWriteBack: outcome.write,
      specials: memory.nextSpecials,
      coprocessorSpecial: io.coprocessorSpecial,
      coprocessorSpecialChanging: memory.coprocessorSpecialChanging,
    });
    const decode = instance('decode', decodeStage(set), {
      accepted: execute.ready,
      restart,
      corrected: execute.correction.valid,
      specials: memory.nextSpecials,
      lrUnsettled: any(execute.setsLr, takeover.runs),
      ctrUnsettled: execute.setsCtr,
    });
    const fetch = instance('fetcher', fetchStage, {
      accepted: decode.ready,
      restart,
      correction: execute.correction,
      prediction: decode.prediction,
      fetched: io.fetched,
    });

    decode.incoming.set(fetch.outgoing);
    execute.incoming.set(decode.outgoing);
    memory.incoming.set(execute.outgoing);
    memory.accessStart.set(execute.accessStart);
    writeBack.incoming.set(memory.outgoing);
    writeBack.arrives.set(memory.leaves);
    writeBack.stopping.set(memory.stop);
    const { nextRegisters } = execute;
    registers.next.set(nextRegisters.with({ s: mux(takeover.reads, takeover.register, nextRegisters.s) }));

    io.fetch.set(fetch.fetch);
    io.upcoming.set(execute.upcoming);
    io.access.set(memory.access);
    io.stop.set(writeBack.stop);
    io.outcome.set(outcome);
    io.operands.set(execute.operands);
    io.candidate.set(memory.candidate);
    io.commits.set(memory.commits);
    io.committed.set(memory.outgoing.write);
    io.borrowedRegister.set(registers.contents.s);
    io.nextWrite.set(writeBack.nextWrite);
    io.stackPointer.set(writeBack.stackPointer);
    io.specials.set(memory.specials);
    io.special.set(execute.special);
  });
}
