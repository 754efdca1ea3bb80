import { RA, RB, RS } from '../architecture/fields.ts';
import { TRAP_CAUSES, type TrapCause } from '../architecture/traps.ts';
import { bitsOf, Special } from '../core/controls.ts';
import { Candidate, Operands, Outcome, RegisterNumber, RegisterWrite, Takeover } from '../core/stages.ts';
import { all, any, Bit, component, input, instance, mux, output, priority, register } from '../../language/index.ts';
import { switchOn, when, wire, type Component, type Condition } from '../../language/index.ts';
import { hasUnit } from '../architecture/units.ts';
import { Reply, Word } from '../memory/ports.ts';
import { chosen, install } from '../parts/install.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import type { Part } from '../parts/part.ts';
import { copier } from './copier/copier.ts';
import { FORWARDING_PORTS, forwardingUnit } from './forwarding.ts';
import { heapLimitUnit } from './heap-limit.ts';
import { InterruptReport, interruptUnit } from './interrupts.ts';
import { assertAboveLimit, assertTro, assertWithinHeap } from './invariants.ts';
import type { MicroRom } from './sequencer/microword.ts';
import { sequencer } from './sequencer/sequencer.ts';
import { shadowsOf } from './shadows.ts';
import { stackLimitUnit } from './stack-limit.ts';
import { Cause, CHECK_PORTS, MarkWrite, MemoryUse, TakenTrap, Trap } from './trap.ts';
import { troUnit } from './tro.ts';
import { underflowUnit } from './underflow.ts';

const ports = {
  operands: input(Operands),
  candidate: input(Candidate),
  /** The candidate is neither trapped nor stopped. */
  commits: input(Bit),
  committed: input(RegisterWrite),
  trap: output(Bit),
  taken: output(TakenTrap),
  takeover: output(Takeover),
  /** The trap has had all its effects, up to the write that is now in the write-back stage. */
  handled: output(Bit),

  outcome: input(Outcome),
  nextWrite: input(RegisterWrite),
  borrowedRegister: input(Word),
  stackPointer: input(Word),
  lr: input(Word),
  special: input(Special),
  specialValue: output(Word, 0),

  memory: output(MemoryUse, {}),
  reply: input(Reply),
  sideWord: input(Word),
};

/** The units that `parameters` asks for, their special registers, and the choice among traps. */
export function coprocessor(parameters: SystemParameters, microcode: MicroRom | undefined): Component<typeof ports> {
  const { units } = parameters;
  return component('Coprocessor', ports, (io) => {
    const { candidate, commits, stackPointer } = io;
    const { check, word } = candidate;
    const writable = {
      stackLimit: register('stackLimit', Word),
      stackBase: register('stackBase', Word),
      srr0: register('srr0', Word),
    };
    const { stackLimit: limit, stackBase: base, srr0 } = writable;
    when(all(candidate.setsSpecial, commits), () => {
      for (const name of ['stackLimit', 'stackBase', 'srr0'] as const) {
        when(candidate.special.eq(name), () => writable[name].set(candidate.data));
      }
    });

    const markWrite = wire('markWrite', MarkWrite, {});
    const marks = units.forwarding
      ? install(parameters, forwardingUnit, FORWARDING_PORTS, {
          operands: io.operands,
          candidate,
          commits,
          microcode: markWrite,
        })
      : { staleA: false, staleB: false };
    const fails = (standard: Part): Bit =>
      install(parameters, chosen(parameters, standard), CHECK_PORTS, { candidate, stackPointer, limit, base }).trap;
    const younger = units.tro && fails(troUnit);
    const shadows = units.heapLimit || units.copier ? shadowsOf(io.nextWrite) : undefined;
    const holding: Record<TrapCause, Condition> = {
      forwarding: any(marks.staleA, marks.staleB),
      eviction: all(younger, check.eq('eviction')),
      result: all(younger, check.eq('result')),
      overflow: units.stackLimit && fails(stackLimitUnit),
      underflow: units.underflow && fails(underflowUnit),
      capture: all(hasUnit(units, 'routines'), check.eq('capture')),
      throw: all(hasUnit(units, 'routines'), check.eq('throw')),
      heap: !!units.heapLimit && instance('heapLimit', heapLimitUnit, { candidate, limit: shadows!.heapLimit }).trap,
    };
    const namesRa = any(marks.staleA, holding.throw);
    const trap = Trap.of({
      valid: all(any(...Object.values(holding)), candidate.valid),
      cause: priority(
        TRAP_CAUSES.map((cause) => [holding[cause], cause]),
        Cause.of('throw'),
      ),
      pc: candidate.pc,
      register: mux(namesRa, bitsOf(word, RA), mux(marks.staleB, bitsOf(word, RB), bitsOf(word, RS))),
      address: candidate.result,
    }).named('raised');
    io.trap.set(trap.valid);

    const latest = {
      valid: register('latest.valid', Bit),
      cause: register('latest.cause', Cause),
      register: register('latest.register', RegisterNumber),
    };
    latest.valid.set(trap.valid);
    when(trap.valid, () => {
      latest.cause.set(trap.cause);
      latest.register.set(trap.register);
    });
    io.taken.set({ ...latest, value: io.borrowedRegister });

    const report = wire('report', InterruptReport, {});
    if (microcode) {
      const { nextWrite, borrowedRegister: selected, lr, reply, sideWord } = io;
      const connections = { trap, nextWrite, selected, lr, stackPointer, base, reply, sideWord };
      const unit = instance('sequencer', sequencer(parameters, microcode), connections);
      io.takeover.set(unit.takeover);
      io.handled.set(unit.finished);
      io.memory.set(unit.memory);
      markWrite.set(unit.markWrite);
    } else {
      const unit = instance('interrupts', interruptUnit(units), { taken: io.taken, address: io.outcome.write.value });
      when(latest.valid, () => srr0.set(io.outcome.pc));
      const readsRegister = { reads: trap.valid, register: trap.register };
      if (units.copier) {
        const { lr, reply, sideWord, taken } = io;
        const copying = instance('copier', copier(parameters), {
          ...{ trap, candidate, taken, stackPointer, base, lr, reply, sideWord },
          shadows: shadows!,
          pc: io.outcome.pc,
          vector: unit.restart.pc,
        });
        when(copying.onward.valid, () => srr0.set(copying.onward.pc));
        io.takeover.set(copying.takeover.with(readsRegister));
        io.handled.set(copying.handled);
        io.memory.set(copying.memory);
        markWrite.set(copying.markWrite);
      } else {
        io.takeover.set(Takeover.of({ restart: unit.restart, ...readsRegister }));
        io.handled.set(latest.valid);
      }
      report.set(unit.report);
    }

    const readable = { ...writable, dar: report.dar, trapRegister: report.trapRegister, trapValue: report.trapValue };
    const reading = switchOn(io.special);
    for (const name of Object.keys(readable) as (keyof typeof readable)[]) {
      reading.case(name, () => io.specialValue.set(readable[name].zext(32)));
    }

    if (units.tro) assertTro(candidate, commits);
    if (units.stackLimit) assertAboveLimit(io.committed, limit);
    if (units.heapLimit) assertWithinHeap(candidate, commits, shadows!.heapLimit);
  });
}
