import { all, any, Bit, component, input, instance, mux, output, type Component } from '../../language/index.ts';
import { Access, Fetch, Fetched, Reply, Upcoming, Word } from '../memory/ports.ts';
import { count } from '../parts/counters.ts';
import { chosen, designOf, install } from '../parts/install.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { Special } from './controls.ts';
import { decodeStage } from './decode.ts';
import { dynamicPredictor } from './dynamic-predictor.ts';
import { executeStage } from './execute.ts';
import { fetchStage } from './fetch.ts';
import { memoryStage } from './memory-access.ts';
import { PREDICTOR_PORTS, TARGET_PREDICTOR_PORTS } from './prediction.ts';
import { registerFile } from './register-file.ts';
import { Candidate, Host, Operands, Outcome, RegisterWrite, Specials, StopReason, Takeover } from './stages.ts';
import { staticPredictor } from './static-predictor.ts';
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
export function core(machine: SystemParameters): Component<typeof ports> {
  const predictorPart = chosen(machine, machine.predictor === 'dynamic' ? dynamicPredictor : staticPredictor);
  const guessesAddresses = 'leap' in designOf(predictorPart, machine).ports;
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
    const execute = instance('execute', executeStage(machine, guessesAddresses), {
      doomed: memory.fails,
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
    const decode = instance('decode', decodeStage(machine, guessesAddresses), {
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

    const { resolved, resolvedTarget } = execute;
    const told = { branch: decode.branch, resolved };
    if (guessesAddresses) {
      const predictor = install(machine, predictorPart, TARGET_PREDICTOR_PORTS, {
        ...told,
        fetch: fetch.fetch,
        resolvedTarget,
      });
      fetch.leap.set(predictor.leap);
      decode.leaping.set(predictor.leap.valid);
      decode.guess.set(predictor.taken);
      decode.guessedTarget.set(predictor.target);
    } else {
      decode.guess.set(install(machine, predictorPart, PREDICTOR_PORTS, told).taken);
    }
    count(machine, 'mispredictions', all(resolved.mispredicted, resolved.valid));
    count(machine, 'instructionCacheAccesses', all(fetch.outgoing.valid, decode.ready), { often: true });

    decode.incoming.set(fetch.outgoing);
    execute.expected.set(decode.expected);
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
