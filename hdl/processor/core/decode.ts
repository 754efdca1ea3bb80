import { AA, BD, DS, LI, RA, SH, SI } from '../architecture/fields.ts';
import {
  all,
  any,
  Bit,
  component,
  input,
  instance,
  mux,
  not,
  output,
  register,
  switchOn,
} from '../../language/index.ts';
import { when, wire, type Component } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { isLikely } from './branches.ts';
import { bitsOf, Controls, has } from './controls.ts';
import { decoder } from './decoder.ts';
import type { InstructionSet } from './instruction-set.ts';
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
  prediction: output(Redirect),
};

/** Decodes, and sends fetch to the target of a branch that is likely to be taken. */
export function decodeStage(set: InstructionSet): Component<typeof ports> {
  return component('Decode', ports, (io) => {
    const now = register('now', DecodeSlot);
    const { word, pc } = now;
    const discarded = any(io.restart.valid, io.corrected);
    const ready = any(io.accepted, not(now.valid));
    when(any(ready, discarded), () => now.set(io.incoming));
    io.ready.set(ready);

    const decoded = instance('decoder', decoder(set), { word }).controls;
    const packed = mux(now.wild, Controls.encode({ stop: 'wildFetch' }), decoded);
    const controls = Controls.unpack(packed);

    const distance = mux(controls.branch.eq('always'), bitsOf(word, LI).sext(32), bitsOf(word, BD).sext(32)).shl(2);
    const direct = mux(has(word, AA), distance, pc.add(distance));
    const likely = wire('likely', Bit, 0);
    const target = wire('target', Word, direct);
    switchOn(controls.branch)
      .case('always', () => likely.set(1))
      .case('conditional', () => likely.set(isLikely(word, distance.msb())))
      .case('lr', () => {
        likely.set(all(isLikely(word, false), not(io.lrUnsettled)));
        target.set(io.specials.lr);
      })
      .case('ctr', () => {
        likely.set(all(isLikely(word, false), not(io.ctrUnsettled)));
        target.set(io.specials.ctr);
      });
    io.prediction.set({ valid: all(likely, now.valid, io.accepted), pc: target });

    // While an instruction is here, fetch is at the one after it.
    const otherWay = mux(any(likely, controls.branch.eq('next')), io.incoming.pc, direct);
    io.outgoing.set({
      valid: all(now.valid, not(discarded)),
      why: mux(io.restart.valid, io.restart.why, mux(io.corrected, 'branch', now.why)),
      pc,
      word,
      controls: packed,
      readsA: any(controls.a.eq('register'), all(controls.a.eq('base'), bitsOf(word, RA).ne(0))),
      immediate: mux(controls.branch.eq('none'), immediateOf(controls, word), otherWay),
      predicted: likely,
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
