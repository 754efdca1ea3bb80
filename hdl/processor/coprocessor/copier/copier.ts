import { VECTORS } from '../../architecture/memory-map.ts';
import { WORD_BYTES } from '../../architecture/objects.ts';
import type { TrapCause } from '../../architecture/traps.ts';
import { Candidate, Kind, Redirect, Takeover } from '../../core/stages.ts';
import { all, any, assert, Bit, component, input, instance, mux, not, output } from '../../../language/index.ts';
import { register, struct, switchOn, when, wire, type Component } from '../../../language/index.ts';
import { Access, ALL_LANES, Command, Reply, Word } from '../../memory/ports.ts';
import { inMainMemory } from '../../memory/regions.ts';
import type { SystemParameters } from '../../parts/parameters.ts';
import { assertCopiesAreScanned } from '../invariants.ts';
import { Shadows } from '../shadows.ts';
import { MarkWrite, MemoryUse, TakenTrap, Trap } from '../trap.ts';
import { Controls } from './controls.ts';
import { datapath } from './datapath.ts';
import { FIRST_STEPS, Step, takeSteps } from './steps.ts';

const HeapAccess = struct('HeapAccess', { valid: Bit, stores: Bit, address: Word });

const ports = {
  trap: input(Trap),
  candidate: input(Candidate),
  /** The same trap from the next cycle on, the address of its instruction, and the vector of its interrupt. */
  taken: input(TakenTrap),
  pc: input(Word),
  vector: input(Word),
  shadows: input(Shadows),
  stackPointer: input(Word),
  base: input(Word),
  lr: input(Word),

  takeover: output(Takeover),
  /** Where the program will go on, at once or after the handler. */
  onward: output(Redirect),
  handled: output(Bit),

  memory: output(MemoryUse),
  reply: input(Reply),
  sideWord: input(Word),
  markWrite: output(MarkWrite),
};

/**
 * Spills frames, refills one, or moves one object, a word in each cycle, through the ports that the core leaves idle.
 * It follows no pointer. Whatever else a trap needs is left to an interrupt.
 */
export function copier(parameters: SystemParameters): Component<typeof ports> {
  return component('Copier', ports, (io) => {
    const { taken, reply } = io;
    const { cause } = taken;
    const step = register('step', Step);
    const running = step.ne('idle').named('running');
    const trap = io.trap.with({ valid: all(io.trap.valid, not(running)) });
    /** What the step before asked of the heap. The next step waits for it. */
    const access = register('access', HeapAccess);
    /** The step before was `inspect`. At `leave`, that means that the object was not moved. */
    const declined = register('declined', Bit);
    /** The last step was in the cycle before. */
    const ended = register('ended', Bit);

    const faults = all(access.valid, not(inMainMemory(parameters, access.address)));
    const waiting = all(access.valid, any(not(reply.ready), faults));
    const steps = all(running, not(waiting));
    const does = wire('does', Controls, {});
    const next = wire('next', Step, step);
    const { candidate, shadows, stackPointer, base, lr } = io;
    const path = instance('datapath', datapath(parameters.stackCacheBytes), {
      ...{ trap, candidate, shadows, stackPointer, base, lr, does, steps },
      selected: taken.register,
      storing: any(all(access.valid, access.stores), step.eq('fill')),
      heapWord: reply.word,
      stackWord: io.sideWord,
    });
    const { noneLeft, tainted } = path.status;
    takeSteps({ step, cause, status: path.status, next, does, evicts: parameters.units.tro });

    when(faults, () => {
      step.set('idle');
      access.valid.set(0);
    }).elseWhen(steps, () => {
      step.set(next);
      access.set({ valid: does.heap.ne('none'), stores: does.stores, address: path.heapAddress });
      declined.set(step.eq('inspect'));
    });
    when(trap.valid, () => {
      const starting = switchOn(trap.cause);
      for (const [name, first] of Object.entries(FIRST_STEPS)) starting.case(name as TrapCause, () => step.set(first));
    });
    ended.set(all(steps, next.eq('idle')));

    // The next instruction is fetched while the copier works, and waits in the execute stage.
    const refetches = any(all(taken.valid, cause.eq('capture')), step.is('inspect', 'recall'));
    const skipsInstruction = all(cause.is('capture', 'result'), not(step.eq('leave')));
    const onward = mux(step.eq('recall'), path.resume, mux(skipsInstruction, io.pc.add(WORD_BYTES), io.pc));

    // A trap that has no steps interrupts at once. One that has copied goes to `scan`, unless it is an overflow.
    const interrupts = any(all(taken.valid, not(running)), step.eq('leave'));
    const scans = all(running, any(tainted, not(declined)), cause.ne('overflow'));
    // `inspect` has counted on finishing, so a declined trap takes `srr0` back to its own instruction.
    io.onward.set({ valid: any(refetches, all(step.eq('leave'), declined)), pc: onward });

    // A refill's last store needs nothing of the core, which can go on beside it.
    const releases = all(step.eq('fill'), noneLeft, not(tainted), not(access.valid));
    io.takeover.set({
      restart: { valid: any(refetches, interrupts), pc: mux(interrupts, mux(scans, VECTORS.scan, io.vector), onward) },
      runs: all(running, not(releases)),
      kind: mux(waiting, 'dataCache', Kind.of('microcode')),
      write: path.write.with({
        valid: all(path.write.valid, not(faults)),
        value: mux(faults, access.address, path.write.value),
      }),
      setsLink: all(does.write.eq('lrBottom'), not(faults)),
      reads: 0,
      register: 0,
      faults,
    });
    io.handled.set(any(ended, all(taken.valid, not(running))));

    const storesInStack = all(steps, does.note.ne('none'));
    io.memory.set({
      next: { valid: does.heap.ne('none'), address: path.heapAddress },
      borrowed: access.valid,
      access: Access.of({
        command: mux(faults, 'none', mux(access.stores, 'store', Command.of('load'))),
        address: access.address,
        data: path.heapData,
      }),
      sideNext: { valid: all(running, not(cause.is('underflow', 'throw'))), address: path.stackRead },
      sideWrite: { valid: storesInStack, address: path.noteAddress, data: path.noteData, lanes: ALL_LANES },
    });
    io.markWrite.set({ valid: storesInStack, address: path.noteAddress, marked: does.note.is('moved', 'copy') });

    when(access.valid, () => assert(running, 'an access outlasted its trap'));
    assertCopiesAreScanned(io.memory, io.takeover, all(running, path.wasTainted));
  });
}
