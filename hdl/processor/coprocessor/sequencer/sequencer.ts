import { zerosAt } from '../../core/bit-operations.ts';
import { Kind, RegisterNumber, RegisterWrite, Takeover } from '../../core/stages.ts';
import { all, any, Bit, component, input, instance, mux, not, output, priority } from '../../../language/index.ts';
import { register, rom, when, type Component } from '../../../language/index.ts';
import { ROUTINE_CAUSES } from '../../architecture/traps.ts';
import { Reply, Word } from '../../memory/ports.ts';
import type { SystemParameters } from '../../parts/parameters.ts';
import { byCause, MarkWrite, MemoryUse, Trap } from '../trap.ts';
import { datapath } from './datapath.ts';
import { memoryPorts } from './memory-ports.ts';
import { MicroAddress, Microword, type MicroRom } from './microword.ts';

const ports = {
  trap: input(Trap),
  takeover: output(Takeover),
  /** The cycle before was the last in which a routine did anything. */
  finished: output(Bit),

  nextWrite: input(RegisterWrite),
  /** The contents of the register that `takeover` read in the cycle before. */
  selected: input(Word),
  stackPointer: input(Word),
  base: input(Word),
  lr: input(Word),

  memory: output(MemoryUse),
  reply: input(Reply),
  sideWord: input(Word),
  markWrite: output(MarkWrite),
};

/**
 * Runs a trap's routine, from the cycle after the trap. Meanwhile the core fetches the instruction at which it will go
 * on and holds it in the execute stage, so a routine of three cycles or more hides the pipeline's refill.
 */
export function sequencer(parameters: SystemParameters, { words, entries }: MicroRom): Component<typeof ports> {
  return component('Sequencer', ports, (io) => {
    const { trap, nextWrite, selected, base, lr } = io;
    const running = register('running', Bit);
    const microPc = register('microPc', MicroAddress);
    const link = register('link', MicroAddress);
    const selection = register('selection', RegisterNumber);
    const refetches = register('refetches', Bit);
    const finished = register('justFinished', Bit);
    const draining = register('draining', Bit);

    const memory = instance('ports', memoryPorts(parameters), { reply: io.reply, sideWord: io.sideWord });
    const { stackWord, heapWord, cursor } = memory;
    const connections = {
      trap,
      running,
      nextWrite,
      selected,
      sp: io.stackPointer,
      base,
      lr,
      stackWord,
      heapWord,
      cursor,
    };
    const path = instance('datapath', datapath(parameters.stackCacheBytes), connections);
    const { word } = path;
    memory.stack.set(path.stack);
    memory.heap.set(path.heap);
    memory.skips.set(path.skips);

    const branches = path.test.xor(word.negated);
    const cancelled = all(word.cancels, branches);
    const steps = all(running, memory.accepted);
    const executes = all(steps, not(cancelled));
    const finishes = all(steps, word.flow.eq('finish'), not(branches));
    memory.cancelled.set(cancelled);
    path.executes.set(executes);

    const onward = priority(
      [
        [not(running), byCause(trap.cause, ROUTINE_CAUSES, (cause) => MicroAddress.of(entries[cause]))],
        [branches, word.target],
        [word.flow.eq('return'), link],
      ],
      word.next,
    );
    const advances = any(trap.valid, steps);
    word.set(rom('microcode', Microword, words).readSync('word', onward, { enable: advances }));
    when(advances, () => microPc.set(onward));
    when(all(steps, word.flow.eq('call'), not(branches)), () => link.set(microPc.add(1)));

    const nextSelection = mux(
      trap.valid,
      trap.register,
      mux(all(executes, word.selects), zerosAt('low', path.busA), selection),
    );
    const faults = memory.wild.valid;
    const staysRunning = any(trap.valid, all(running, not(finishes), not(faults)));
    const goesTo = (destination: 'pc' | 'lr' | 'register' | 'selected'): Bit =>
      all(executes, word.destination.eq(destination));
    when(any(trap.valid, running), () => {
      running.set(staysRunning);
      selection.set(nextSelection);
    });
    refetches.set(any(trap.valid, goesTo('pc')));
    draining.set(any(finishes, all(draining, memory.waiting, not(faults))));
    finished.set(all(draining, not(memory.waiting)));

    const runs = any(running, all(draining, memory.waiting));
    io.takeover.set({
      restart: { valid: refetches, pc: path.pc },
      runs,
      kind: mux(memory.waiting, 'dataCache', Kind.of('microcode')),
      write: {
        valid: any(goesTo('register'), goesTo('selected')),
        register: mux(word.destination.eq('selected'), selection, word.register),
        value: mux(faults, memory.wild.address, path.result),
      },
      setsLink: goesTo('lr'),
      reads: staysRunning,
      register: nextSelection,
      faults,
    });
    io.finished.set(finished);
    io.memory.set(memory.memory);
    io.markWrite.set(memory.markWrite);
  });
}
