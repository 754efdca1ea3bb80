import { all, any, Bit, component, input, mux, not, output, register, uint, when } from '../../language/index.ts';
import { widthFor, type Component } from '../../language/index.ts';
import { part } from '../parts/part.ts';
import { Geometry } from './geometry.ts';
import { BusReply, BusRequest, Upcoming, Word } from './ports.ts';
import { cacheWays } from './ways.ts';

export const INSTRUCTION_CACHE_PORTS = {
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
  /** High for one cycle at each miss. */
  misses: output(Bit, 0),
};

/** A blocking cache that fills whole lines, first word first. */
export const instructionCache = part({
  name: 'Instruction cache',
  place: 'instructionCache',
  hardware: (_, machine) => design(new Geometry(machine.instructionCache)),
});

function design(geometry: Geometry): Component {
  return component('InstructionCache', INSTRUCTION_CACHE_PORTS, (io) => {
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
        io.misses.set(1);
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
