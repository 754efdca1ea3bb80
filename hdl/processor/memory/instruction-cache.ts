import {
  all,
  any,
  Bit,
  component,
  input,
  mux,
  not,
  output,
  register,
  uint,
  when,
  widthFor,
} from '../../language/index.ts';
import type { Component } from '../../language/index.ts';
import type { CacheParameters } from '../parts/parameters.ts';
import { Geometry } from './geometry.ts';
import { BusReply, BusRequest, Upcoming, Word } from './ports.ts';
import { cacheWays } from './ways.ts';

const ports = {
  /** What `address` will be in the next cycle. */
  next: input(Word),
  address: input(Word),
  /** A miss starts a fill only if the word is wanted. */
  wanted: input(Bit),
  /** Ignored while `filling`. */
  invalidate: input(Upcoming),
  ready: output(Bit),
  word: output(Word),
  filling: output(Bit),
  request: output(BusRequest),
  reply: input(BusReply),
};

/** A blocking cache that fills whole lines, first word first. */
export function instructionCache(parameters: CacheParameters): Component<typeof ports> {
  const geometry = new Geometry(parameters);
  return component('InstructionCache', ports, (io) => {
    const ways = cacheWays(geometry, { enable: true, next: io.next, address: io.address });
    const filling = register('fill.active', Bit);
    const line = register('fill.line', Word);
    const way = register('fill.way', uint(ways.victim.width));
    const word = register('fill.word', uint(widthFor(geometry.lineWords)));
    const last = word.eq(geometry.lineWords - 1);
    const address = geometry.inLine(line, word);
    const arrives = all(filling, io.reply.ready);

    when(filling, () => {
      when(io.reply.ready, () => {
        ways.writeWord(way, address, io.reply.data);
        word.set(mux(last, 0, word.add(1)));
        filling.set(not(last));
      });
    })
      .elseWhen(ways.hit, () => ways.touch())
      .elseWhen(io.wanted, () => {
        filling.set(1);
        line.set(io.address);
        way.set(ways.victim);
      });

    when(any(arrives, all(io.invalidate.valid, not(filling))), () => {
      const tag = { tag: geometry.tagOf(line), valid: all(filling, last) };
      ways.writeTag((each) => any(not(filling), way.eq(each)), mux(filling, line, io.invalidate.address), tag);
    });

    io.ready.set(all(ways.hit, not(filling)));
    io.word.set(ways.hitWord);
    io.filling.set(filling);
    io.request.set({ valid: filling, write: 0, last, address, data: 0 });
  });
}
