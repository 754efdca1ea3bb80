import { all, any, Bit, cat, component, memory, mux, register, struct, uint, when } from '../../language/index.ts';
import type { UInt } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { part } from '../parts/part.ts';
import { Resolved, TARGET_PREDICTOR_PORTS } from './prediction.ts';

const ROW_BITS = 10;
const TAG_BITS = 8;
const RETURN_STACK_BITS = 4;

/** From `LIKELY` up a branch is guessed taken. One that has never been taken has no row. */
const Confidence = uint(2);
const LIKELY = 2;

const History = struct('BranchHistory', { tag: uint(TAG_BITS), confidence: Confidence });
const Target = struct('BranchTarget', { returns: Bit, word: uint(30) });

const rowOf = (pc: Word): UInt => pc.shr(2).low(ROW_BITS);
/** Inverted, so that the empty rows do not pass for those of a program's first page. */
const tagOf = (pc: Word): UInt =>
  pc
    .shr(2 + ROW_BITS)
    .low(TAG_BITS)
    .not();
const addressOf = (word: UInt): Word => cat(word, uint(2).of(0)).zext(32);

const design = component('DynamicPredictor', TARGET_PREDICTOR_PORTS, (io) => {
  const histories = memory('histories', History, 2 ** ROW_BITS);
  const targets = memory('targets', Target, 2 ** ROW_BITS);
  const returns = memory('returns', uint(30), 2 ** RETURN_STACK_BITS);
  const depth = register('depth', uint(RETURN_STACK_BITS));
  const top = returns.read(depth);

  const history = histories.readSync('history', rowOf(io.fetch.next));
  const target = targets.readSync('known', rowOf(io.fetch.next));
  io.leap.set({
    valid: all(history.confidence.ge(LIKELY), history.tag.eq(tagOf(io.fetch.address))),
    pc: addressOf(mux(target.returns, top, target.word)),
  });
  io.taken.set(0);
  io.target.set(addressOf(top));

  // It learns a cycle later, so that nothing here waits for a trap.
  const lesson = register('lesson', Resolved);
  const went = register('went', uint(30));
  const before = histories.readSync('before', rowOf(io.resolved.branch.pc), { transparent: true });
  lesson.set(io.resolved);
  went.set(io.resolvedTarget.high(30));

  const { branch, taken } = lesson;
  const known = before.tag.eq(tagOf(branch.pc));
  const stronger = mux(known, mux(before.confidence.andReduce(), 3, before.confidence.add(1)), LIKELY);
  const weaker = mux(before.confidence.isZero(), 0, before.confidence.sub(1));
  when(all(lesson.valid, any(taken, known)), () => {
    histories.write(rowOf(branch.pc), { tag: tagOf(branch.pc), confidence: mux(taken, stronger, weaker) });
  });
  when(all(lesson.valid, taken), () => {
    targets.write(rowOf(branch.pc), { returns: branch.kind.eq('return'), word: went });
    // Only a branch to the address on top pops it. A return to the refill handler thus leaves that for the handler's
    // own return, and a throw takes nothing that is not its own.
    when(branch.links, () => {
      returns.write(depth.add(1), branch.pc.high(30).add(1));
      depth.set(depth.add(1));
    }).elseWhen(all(branch.kind.ne('direct'), went.eq(top)), () => depth.set(depth.sub(1)));
  });
});

/** A target buffer with a two-bit counter in each row, and a return stack. A right guess costs no cycle. */
export const dynamicPredictor = part({ name: 'Dynamic predictor', place: 'predictor', hardware: () => design });
