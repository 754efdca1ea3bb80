import { TRAP_CONDITIONS } from '../architecture/conditions.ts';
import { RA, TO } from '../architecture/fields.ts';
import { REGISTERS } from '../architecture/registers.ts';
import { all, any, assert, Bit, component, input, instance, mux, not, output, register } from '../../language/index.ts';
import { switchOn, when, wire, type ValueOf } from '../../language/index.ts';
import { Access, Reply, Word } from '../memory/ports.ts';
import { loadedValue, storedLanes, storedWord } from './byte-lanes.ts';
import { bitsOf, Controls, has, links } from './controls.ts';
import { specialRegisters } from './special-registers.ts';
import { Candidate, Host, Kind, MemorySlot, Outcome, Redirect, RegisterWrite, Specials, StopReason } from './stages.ts';

const ports = {
  incoming: input(MemorySlot),
  ready: output(Bit),
  outgoing: output(Outcome),
  /** An instruction or a piece of one has finished with this stage, for better or worse. */
  leaves: output(Bit),
  stop: output(StopReason),

  access: output(Access),
  reply: input(Reply),
  /** The value in the write-back stage, and where the execute stage's latest access in pieces began. */
  previous: input(Word),
  accessStart: input(Word),

  bypass: output(RegisterWrite),
  loading: output(Bit),
  specials: output(Specials),
  nextSpecials: output(Specials),
  coprocessorSpecialChanging: output(Bit),

  candidate: output(Candidate),
  trap: input(Bit),
  commits: output(Bit),
  /** It traps or stops. */
  fails: output(Bit),
  link: input(Redirect),
  host: input(Host),
};

/**
 * The memory stage, where an instruction commits or traps. A trap only keeps state from changing: it feeds no stall and
 * no fetch address, so the coprocessor's comparators have almost a whole cycle to themselves.
 */
export const memoryStage = component('MemoryAccess', ports, (io) => {
  const now = register('now', MemorySlot);
  const { piece, result, word, pc } = now;
  const { reply, trap } = io;
  const controls = Controls.unpack(now.controls).named('controls');
  const data = mux(now.dataIsLate, io.previous, now.data).named('data');
  const retires = wire('retires', Bit);
  const specials = instance('specialRegisters', specialRegisters, {
    slot: now,
    data,
    retires,
    stores: all(io.access.command.eq('store'), io.commits),
    fails: io.fails,
    link: io.link,
    host: io.host,
  });

  const refused = all(controls.reservation, controls.command.eq('store'), not(specials.reserved));
  const command = mux(all(now.valid, not(refused)), piece.command, 'none');
  io.access.set({
    command,
    address: result,
    data: storedWord(piece, data),
    lanes: storedLanes(piece, result),
    wholeBlock: controls.span.eq('block'),
  });
  const loads = any(piece.command.eq('load'), piece.format.eq('pad'));
  const value = mux(loads, loadedValue(piece, result, reply.word, io.previous), result);

  const done = all(now.valid, reply.ready);
  const stop = mux(all(done, not(trap)), stopOf(now, controls, reply.wild), 'none');
  const fails = any(trap, stop.ne('none'));
  // A load into r1 stays for one more cycle as a plain result, so that the limit is never compared with late data.
  const stays = piece.loadsStack;
  const commits = all(done, not(fails), not(stays));
  retires.set(all(commits, piece.last));

  const ready = any(not(now.valid), all(reply.ready, not(stays)));
  when(ready, () => now.set(io.incoming)).elseWhen(reply.ready, () => {
    now.result.set(value);
    piece.set({ first: 0, command: 'none', format: 'plain', movesStack: 1, loadsStack: 0 });
  });
  const failure = mux(stop.eq('systemCall'), 'systemCall', Kind.of('trap'));
  when(fails, () => now.set({ valid: 0, why: failure }));
  io.ready.set(ready);

  const completion = mux(fails, failure, mux(retires, 'execute', Kind.of('multicycle')));
  const wildAddress = mux(piece.first, result, io.accessStart);
  io.outgoing.set({
    kind: mux(now.valid, mux(reply.ready, completion, 'dataCache'), now.why),
    pc,
    word,
    write: {
      valid: all(commits, piece.writes),
      register: piece.destination,
      value: mux(reply.wild, wildAddress, value),
    },
  });
  io.leaves.set(done);
  io.commits.set(commits);
  io.fails.set(fails);
  io.stop.set(stop);

  const writes = all(now.valid, piece.writes);
  io.bypass.set({ valid: writes, register: piece.destination, value: result });
  io.loading.set(all(loads, writes));
  // A piece can wait here for any number of cycles, so a proof by induction about r1 needs this to stand on.
  when(all(piece.destination.eq(REGISTERS.stack), writes), () => {
    assert(mux(loads, piece.loadsStack, piece.movesStack), 'a write to r1 was not announced to the coprocessor');
  });
  io.specials.set(specials.committed);
  io.nextSpecials.set(specials.next);
  io.coprocessorSpecialChanging.set(all(controls.setsSpecial, now.valid, not(controls.special.is('xer', 'lr', 'ctr'))));

  const accesses = all(controls.command.is('load', 'store'), controls.span.ne('block'));
  io.candidate.set({
    valid: done,
    pc,
    word,
    check: mux(piece.first, controls.check, 'none'),
    result,
    data,
    usesBase: all(accesses, piece.first, bitsOf(word, RA).ne(0)),
    stores: command.eq('store'),
    // A push past the limit is an overflow, though no memory lies below the stack cache.
    movesStack: all(piece.movesStack, not(all(reply.wild, loads))),
    returns: all(controls.branch.eq('lr'), now.taken, not(links(controls, word))),
    setsSpecial: controls.setsSpecial,
    special: controls.special,
  });
});

function stopOf(slot: MemorySlot, controls: Controls, wild: Bit): ValueOf<typeof StopReason> {
  const stop = wire('reason', StopReason, mux(wild, 'wildAddress', StopReason.of('none')));
  switchOn(controls.stop)
    .case('illegal', () => stop.set('illegal'))
    .case('systemCall', () => stop.set('systemCall'))
    .case('wildFetch', () => stop.set('wildFetch'))
    .case('comparison', () => when(trapConditionHolds(slot), () => stop.set('trap')));
  // Only at first is the result an address: a load into r1 stays here with its value.
  when(all(controls.reservation, slot.piece.first, slot.result.low(2).orReduce()), () => stop.set('illegal'));
  return stop;
}

function trapConditionHolds({ word, result, greater, carry }: MemorySlot): Bit {
  const { eq, lt, gt, llt, lgt } = TRAP_CONDITIONS;
  const asks = (condition: number): Bit => has(bitsOf(word, TO), condition);
  return mux(result.isZero(), asks(eq), any(mux(greater, asks(gt), asks(lt)), mux(carry, asks(llt), asks(lgt))));
}
