import { all, any, Bit, component, input, mux, not, output, priority, register } from '../../language/index.ts';
import { Fetch, Fetched, Word } from '../memory/ports.ts';
import { DecodeSlot, Kind, Redirect, Restart } from './stages.ts';

const ports = {
  restart: input(Restart),
  /** From the execute stage, and from the decode stage. */
  correction: input(Redirect),
  prediction: input(Redirect),
  /** From a predictor of addresses. */
  leap: input(Redirect, {}),
  fetch: output(Fetch),
  fetched: input(Fetched),
  outgoing: output(DecodeSlot),
  accepted: input(Bit),
};

/** Chooses the next address, which goes straight to the instruction cache's RAMs. */
export const fetchStage = component('Fetch', ports, (io) => {
  const { restart, correction, prediction, fetched } = io;
  const pc = register('pc', Word);
  const discarded = any(restart.valid, correction.valid, prediction.valid);
  const next = priority(
    [
      [restart.valid, restart.pc],
      [correction.valid, correction.pc],
      [prediction.valid, prediction.pc],
      [all(fetched.ready, io.accepted), mux(io.leap.valid, io.leap.pc, pc.add(4))],
    ],
    pc,
  ).and(~3);
  pc.set(next);
  io.fetch.set({ next, address: pc, wanted: not(discarded) });
  io.outgoing.set({
    valid: all(fetched.ready, not(discarded)),
    why: mux(restart.valid, restart.why, mux(discarded, 'branch', Kind.of('instructionCache'))),
    pc,
    word: fetched.word,
    wild: fetched.wild,
  });
});
