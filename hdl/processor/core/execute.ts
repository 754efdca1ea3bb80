import { RA, RB, RS } from '../architecture/fields.ts';
import { all, any, Bit, component, input, instance, mux, not, output, priority } from '../../language/index.ts';
import { register, switchOn, uint, when, wire, type Component, type Io, type UInt } from '../../language/index.ts';
import { Upcoming, Word } from '../memory/ports.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { alu } from './alu.ts';
import { decrementsCount, isTaken } from './branches.ts';
import { bitsOf, Controls, links, setsSpecial, Special } from './controls.ts';
import { hasInstruction, hasSpecial, type InstructionSet } from './instruction-set.ts';
import { branchOf, Resolved } from './prediction.ts';
import { RegisterContents, RegisterNumbers } from './register-file.ts';
import { xerWord } from './special-registers.ts';
import { splitter } from './splitter.ts';
import { ExecuteSlot, Kind, MemorySlot, Operands, Redirect, RegisterWrite, Restart, Specials } from './stages.ts';

const ports = {
  incoming: input(ExecuteSlot),
  ready: output(Bit),
  outgoing: output(MemorySlot),
  accepted: input(Bit),
  restart: input(Restart),
  held: input(Bit),
  /** The instruction in the memory stage traps or stops. */
  doomed: input(Bit),
  expected: input(Word),
  correction: output(Redirect),
  resolved: output(Resolved),
  resolvedTarget: output(Word),

  /** The registers are read again in every cycle, so an instruction that waits here misses no write. */
  nextRegisters: output(RegisterNumbers),
  registers: input(RegisterContents),
  /** The writes of the two older instructions. That of a load in the memory stage has no value yet. */
  inMemory: input(RegisterWrite),
  loading: input(Bit),
  inWriteBack: input(RegisterWrite),

  /** As the memory stage will leave them. */
  specials: input(Specials),
  setsLr: output(Bit),
  setsCtr: output(Bit),
  /** The coprocessor's registers have no bypass. */
  special: output(Special),
  coprocessorSpecial: input(Word),
  coprocessorSpecialChanging: input(Bit),

  upcoming: output(Upcoming),
  accessStart: output(Word),
  operands: output(Operands),
};

/** Bypasses operands, computes results and addresses, and resolves branches. It changes no architectural state. */
export function executeStage(machine: SystemParameters, guessesAddresses: boolean): Component<typeof ports> {
  return component('Execute', ports, (io) => execute(machine, guessesAddresses, io));
}

function execute(machine: SystemParameters, guessesAddresses: boolean, io: Io<typeof ports>): void {
  const now = register('now', ExecuteSlot);
  const { word, pc } = now;
  const { restart, specials } = io;
  const controls = Controls.unpack(now.controls).named('controls');
  const advances = wire('advances', Bit);
  const pieces = instance('splitter', splitter, { controls, word, advances, discard: restart.valid });

  const writes = (write: RegisterWrite, number: UInt): Bit => all(write.valid, write.register.eq(number));
  const bypassed = (number: UInt, stored: Word): Word =>
    priority(
      [io.inMemory, io.inWriteBack].map((write) => [writes(write, number), write.value]),
      stored,
    );
  const [ra, rb, rs] = [bitsOf(word, RA), bitsOf(word, RB), pieces.source];
  const readsB = controls.b.eq('register');
  const a = mux(now.readsA, bypassed(ra, io.registers.a), 0).named('a');
  const b = mux(readsB, bypassed(rb, io.registers.b), now.immediate).named('b');
  const s = bypassed(rs, io.registers.s).named('s');

  const { first, last } = pieces.piece;
  const awaits = (reads: Bit, number: UInt): Bit => all(reads, io.inMemory.register.eq(number));
  const needsLoad = any(awaits(now.readsA, ra), awaits(readsB, rb), awaits(controls.s.eq('operand'), rs));
  const readsSpecial = any(controls.result.eq('special'), controls.branch.eq('special'));
  const interlocked = any(all(io.loading, needsLoad, first), all(io.coprocessorSpecialChanging, readsSpecial)).named(
    'interlocked',
  );
  const runs = all(now.valid, not(interlocked), not(io.held), not(restart.valid));

  const special = specialOf(machine, controls, specials, io.coprocessorSpecial);
  const clear = any(advances, restart.valid);
  const commits = all(advances, not(io.doomed));
  const unit = instance('alu', alu(machine), { controls, pc, word, a, b, s, specials, special, runs, clear, commits });
  pieces.address.set(unit.sum);
  pieces.alignment.set(a.low(2).add(b.low(2)));
  pieces.s.set(s);
  pieces.byteCount.set(specials.xer.byteCount);

  const finished = all(runs, not(unit.working));
  advances.set(all(finished, io.accepted));
  const ready = any(all(advances, last), not(now.valid));
  const takes = any(ready, restart.valid);
  when(takes, () => now.set(io.incoming));
  io.ready.set(ready);
  const operandWord = mux(ready, io.incoming.word, word);
  io.nextRegisters.set({
    a: bitsOf(operandWord, RA),
    b: bitsOf(operandWord, RB),
    s: mux(ready, bitsOf(io.incoming.word, RS), pieces.nextSource),
  });

  const { branch } = controls;
  const taken = all(branch.ne('none'), isTaken(controls, word, specials));
  const target = priority(
    [
      [all(!guessesAddresses, now.predicted), now.immediate],
      [branch.eq('lr'), specials.lr],
      [branch.eq('ctr'), specials.ctr],
      [all(hasInstruction(machine, 'rfi'), branch.eq('special')), io.coprocessorSpecial],
    ],
    now.immediate,
  );
  if (guessesAddresses) {
    const expected = register('expected', Word);
    when(takes, () => expected.set(io.expected));
    const astray = any(not(now.predicted), expected.high(30).ne(target.high(30)), branch.eq('next'));
    const onward = mux(all(taken, branch.ne('next')), target, pc.add(4));
    io.correction.set({ valid: all(mux(taken, astray, now.predicted), advances, last), pc: onward });
  } else {
    io.correction.set({ valid: all(taken.ne(now.predicted), advances), pc: target });
  }
  const resolved = branchOf(controls, word, pc);
  const mispredicted = all(io.correction.valid, not(branch.is('special', 'next')));
  io.resolved.set({
    valid: all(any(resolved.kind.ne('none'), mispredicted), commits),
    branch: resolved,
    taken,
    mispredicted,
  });
  io.resolvedTarget.set(target);
  io.setsLr.set(all(now.valid, any(links(controls, word), setsSpecial(controls, 'lr'))));
  io.setsCtr.set(all(now.valid, any(decrementsCount(controls, word), setsSpecial(controls, 'ctr'))));

  io.special.set(controls.special);
  io.upcoming.set({ valid: controls.command.ne('none'), address: mux(first, unit.sum, pieces.result) });
  io.accessStart.set(pieces.start);
  io.operands.set({ advances, a, b });
  io.outgoing.set({
    valid: finished,
    why: priority(
      [
        [restart.valid, restart.why],
        [not(now.valid), now.why],
        [io.held, 'trap'],
        [interlocked, 'interlock'],
      ],
      Kind.of('multicycle'),
    ),
    pc,
    word,
    controls: now.controls,
    piece: pieces.piece,
    result: mux(first, unit.result, pieces.result),
    data: mux(first, s, pieces.data),
    dataIsLate: all(io.loading, first, io.inMemory.register.eq(rs)),
    carry: unit.carry,
    overflow: unit.overflow,
    greater: unit.greater,
    taken,
  });
}

/** The special register that an instruction names. The time base counts cycles. */
function specialOf(set: InstructionSet, controls: Controls, { xer, lr, ctr }: Specials, coprocessors: Word): Word {
  const value = wire('specialValue', Word, coprocessors);
  const named = switchOn(controls.special)
    .case('xer', () => value.set(xerWord(xer)))
    .case('lr', () => value.set(lr))
    .case('ctr', () => value.set(ctr));
  if (hasSpecial(set, 'tbl')) {
    const timeBase = register('timeBase', uint(64));
    timeBase.set(timeBase.add(1));
    named.case('tbl', () => value.set(timeBase.low(32))).case('tbu', () => value.set(timeBase.high(32)));
  }
  return value;
}
