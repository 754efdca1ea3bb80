import { AA, BD, DS, LI, RA, SH, SI } from '../architecture/fields.ts';
import { all, any, Bit, component, input, instance, mux, not, output, register } from '../../language/index.ts';
import { switchOn, when, wire, type Component } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { bitsOf, Controls, has } from './controls.ts';
import { decoder } from './decoder.ts';
import type { InstructionSet } from './instruction-set.ts';
import { Branch, branchOf } from './prediction.ts';
import { DecodeSlot, ExecuteSlot, Redirect, Restart, Specials } from './stages.ts';

const ports = {
  incoming: input(DecodeSlot),
  ready: output(Bit),
  outgoing: output(ExecuteSlot),
  accepted: input(Bit),
  restart: input(Restart),
  corrected: input(Bit),
  /** As the memory stage will leave them. LR or CTR is `unsettled` if something else may still change it. */
  specials: input(Specials),
  lrUnsettled: input(Bit),
  ctrUnsettled: input(Bit),
  branch: output(Branch),
  /** What the predictor says of it, and of the incoming instruction. */
  guess: input(Bit),
  guessedTarget: input(Word, 0),
  leaping: input(Bit, 0),
  prediction: output(Redirect),
  /** Where fetch goes on after the outgoing instruction, if that is `predicted`. */
  expected: output(Word, 0),
};

/** Decodes, and sends fetch to the target of a branch that is likely to be taken. */
export function decodeStage(set: InstructionSet, guessesAddresses: boolean): Component<typeof ports> {
  return component('Decode', ports, (io) => {
    const now = register('now', DecodeSlot);
    const { word, pc } = now;
    const discarded = any(io.restart.valid, io.corrected);
    const ready = any(io.accepted, not(now.valid));
    const takes = any(ready, discarded);
    when(takes, () => now.set(io.incoming));
    io.ready.set(ready);

    const decoded = instance('decoder', decoder(set), { word }).controls;
    const packed = mux(now.wild, Controls.encode({ stop: 'wildFetch' }), decoded);
    const controls = Controls.unpack(packed);

    const distance = mux(controls.branch.eq('always'), bitsOf(word, LI).sext(32), bitsOf(word, BD).sext(32)).shl(2);
    const direct = mux(has(word, AA), distance, pc.add(distance));
    const branch = branchOf(controls, word, pc);
    io.branch.set(branch);
    const [toLr, toCtr] = [controls.branch.eq('lr'), controls.branch.eq('ctr')];
    const target = mux(toLr, io.specials.lr, mux(toCtr, io.specials.ctr, direct)).named('target');
    const unsettled = any(all(toLr, io.lrUnsettled), all(toCtr, io.ctrUnsettled));
    const guessed = all(branch.kind.ne('none'), any(not(branch.conditional), io.guess));
    const likely = all(guessed, any(guessesAddresses, not(unsettled))).named('likely');

    // While an instruction is here, fetch is at the one after it, or at where the predictor has leapt to.
    const fetching = io.incoming.pc;
    const leapt = guessesAddresses && register('leapt', Bit);
    const onward = mux(all(guessesAddresses, unsettled), io.guessedTarget, target);
    io.prediction.set({ valid: all(likely, not(leapt), now.valid, io.accepted), pc: onward });
    if (leapt) {
      when(takes, () => leapt.set(io.leaping));
      io.expected.set(mux(leapt, fetching, onward));
    }

    const otherWay = mux(all(!guessesAddresses, any(likely, controls.branch.eq('next'))), fetching, direct);
    io.outgoing.set({
      valid: all(now.valid, not(discarded)),
      why: mux(io.restart.valid, io.restart.why, mux(io.corrected, 'branch', now.why)),
      pc,
      word,
      controls: packed,
      readsA: any(controls.a.eq('register'), all(controls.a.eq('base'), bitsOf(word, RA).ne(0))),
      immediate: mux(controls.branch.eq('none'), immediateOf(controls, word), otherWay),
      predicted: any(likely, leapt),
    });
  });
}

function immediateOf(controls: Controls, word: Word): Word {
  const immediate = wire('immediate', Word, 0);
  const half = bitsOf(word, SI);
  switchOn(controls.b)
    .case('signed', () => immediate.set(half.sext(32)))
    .case('unsigned', () => immediate.set(half.zext(32)))
    .case('high', () => immediate.set(half.zext(32).shl(16)))
    .case('words', () => immediate.set(bitsOf(word, DS).sext(32).shl(2)))
    .case('shift', () => immediate.set(bitsOf(word, SH).zext(32)))
    .case('ones', () => immediate.set(0xffff_ffff));
  return immediate;
}
