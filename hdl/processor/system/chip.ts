import { hasCoprocessor } from '../architecture/units.ts';
import { coprocessor } from '../coprocessor/coprocessor.ts';
import type { MicroRom } from '../coprocessor/sequencer/microword.ts';
import { TakenTrap } from '../coprocessor/trap.ts';
import { core } from '../core/core.ts';
import { Host, Outcome, StopReason } from '../core/stages.ts';
import { all, any, Bit, component, input, instance, mux, not, output, register } from '../../language/index.ts';
import { UserError, type Component } from '../../language/index.ts';
import { memorySystem } from '../memory/memory-system.ts';
import { BusReply, BusRequest, Reached, Word } from '../memory/ports.ts';
import { checkParameters, type SystemParameters } from '../parts/parameters.ts';

const ports = {
  busRequest: output(BusRequest),
  busReply: input(BusReply),

  host: input(Host),
  /** The core waits for the host, and the bus is idle. `outcome` says where it has stopped. */
  stopped: output(Bit),
  stop: output(StopReason),

  // A trace port, which nothing in the chip depends on.
  outcome: output(Outcome),
  reached: output(Reached),
  trap: output(TakenTrap, {}),
  /** The latest trap has had all its effects. */
  handled: output(Bit, 0),
  /** An instruction retires, a trap begins or ends, or something is written. */
  eventful: output(Bit),
};

/** The core, its coprocessor and its caches. A machine with a sequencer needs `microcode`, and any other ignores it. */
export function chip(parameters: SystemParameters, microcode?: MicroRom): Component<typeof ports> {
  checkParameters(parameters);
  const { units } = parameters;
  if (units.sequencer && !microcode) throw new UserError('a chip with a sequencer needs microcode');
  return component('Chip', ports, (io) => {
    const cpu = instance('core', core(parameters), { host: io.host });
    const memory = instance('memory', memorySystem(parameters), { fetch: cpu.fetch, busReply: io.busReply });
    cpu.fetched.set(memory.fetched);
    cpu.reply.set(memory.reply);

    if (hasCoprocessor(units)) {
      const { operands, candidate, commits, outcome, nextWrite, borrowedRegister, stackPointer, special } = cpu;
      const unit = instance('coprocessor', coprocessor(parameters, units.sequencer ? microcode : undefined), {
        ...{ operands, candidate, commits, outcome, nextWrite, borrowedRegister, stackPointer, special },
        committed: cpu.committed,
        lr: cpu.specials.lr,
        reply: memory.reply.with({ word: memory.cachedWord }),
        sideWord: memory.sideWord,
      });
      cpu.trap.set(unit.trap);
      cpu.takeover.set(unit.takeover);
      cpu.coprocessorSpecial.set(unit.specialValue);
      io.trap.set(unit.taken);
      io.handled.set(unit.handled);

      const { next, borrowed, access, sideNext, sideWrite } = unit.memory;
      memory.next.set(mux(next.valid, next, cpu.upcoming));
      memory.access.set(mux(borrowed, access, cpu.access));
      memory.sideNext.set(sideNext);
      memory.sideWrite.set(sideWrite);
      memory.veto.set(unit.trap);
      // A routine goes on reading objects from frames that it has popped, so while it runs the top only goes down.
      const lags = units.sequencer && parameters.stackMemory === 'cache';
      memory.stackTop.set(lags ? lowestWhile(any(unit.takeover.runs, borrowed), stackPointer) : stackPointer);
    } else {
      memory.next.set(cpu.upcoming);
      memory.access.set(cpu.access);
      memory.veto.set(0);
      memory.stackTop.set(cpu.stackPointer);
    }

    io.busRequest.set(memory.busRequest);
    io.stopped.set(all(not(cpu.stop.is('none', 'reset')), not(memory.busy)));
    io.stop.set(cpu.stop);
    io.outcome.set(cpu.outcome);
    const { command, address } = cpu.access;
    io.reached.set({
      valid: all(command.is('load', 'store', 'probe'), cpu.commits),
      stores: command.eq('store'),
      address,
    });
    const { kind, write } = cpu.outcome;
    io.eventful.set(
      any(kind.eq('execute'), write.valid, memory.written.valid, memory.sideWrite.valid, io.trap.valid, io.handled),
    );
  });
}

/** `value`, or the least that it has been since just before `condition` rose. */
function lowestWhile(condition: Bit, value: Word): Word {
  const kept = register('lowest', Word);
  const lowest = mux(all(condition, kept.lt(value)), kept, value);
  kept.set(lowest);
  return lowest;
}
