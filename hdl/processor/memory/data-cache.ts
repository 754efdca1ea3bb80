import { all, any, Bit, cat, component, enumeration, input, mux, not, output, register } from '../../language/index.ts';
import { uint, when, widthFor, wire, type Component } from '../../language/index.ts';
import { part } from '../parts/part.ts';
import { Geometry } from './geometry.ts';
import { Access, ALL_LANES, BusReply, BusRequest, Upcoming, Word } from './ports.ts';
import { cacheWays } from './ways.ts';

const State = enumeration('DataCacheState', ['idle', 'writeBack', 'fill', 'claim']);

export const DATA_CACHE_PORTS = {
  /** The address of the access that may begin in the next cycle. */
  next: input(Upcoming),
  /** A load, a store or a clean. It must stay as it is until `ready`. */
  access: input(Access),
  /** Comes late in the cycle, and keeps a store from taking effect. */
  veto: input(Bit),
  ready: output(Bit),
  word: output(Word),
  /** The line that a miss would replace, and whether nothing will read it again. */
  victim: output(Word, 0),
  victimIsDead: input(Bit, 0),
  request: output(BusRequest),
  reply: input(BusReply),
  /** It has work to finish on the bus, though no access waits for that. */
  busy: output(Bit, 0),
  /** Each is high for one cycle at each such event. */
  misses: output(Bit),
  writesBack: output(Bit, 0),
};

/** A blocking write-back cache that allocates on any miss, and fetches the line unless `dcbz` will clear it. */
export const dataCache = part({
  name: 'Data cache',
  place: 'dataCache',
  hardware: (_, machine) => design(new Geometry(machine.dataCache)),
});

function design(geometry: Geometry): Component {
  return component('DataCache', DATA_CACHE_PORTS, (io) => {
    const { command, address } = io.access;
    const state = register('state', State);
    const word = register('burstWord', uint(widthFor(geometry.lineWords)));
    const stalled = wire('stalled', Bit);
    const idle = state.eq('idle');
    const filling = state.eq('fill');
    const claiming = state.eq('claim');
    const onBus = state.is('writeBack', 'fill');
    const last = word.eq(geometry.lineWords - 1);
    const nextWord = mux(io.reply.ready, mux(last, 0, word.add(1)), word);

    // A write-back reads one word ahead of the bus. A fill reads the word that the access is waiting for.
    const reread = mux(filling, address, geometry.inLine(address, nextWord));
    const next = mux(stalled, reread, io.next.address);
    const ways = cacheWays(geometry, { enable: any(stalled, io.next.valid), next, address });

    const cleans = command.eq('clean');
    const way = mux(all(idle, ways.hit), ways.hitWay, mux(cleans, ways.hitWay, ways.victim));
    const held = ways.tagIn(way);
    const victim = cat(held.tag, address.low(geometry.tagShift)).and(-geometry.lineBytes);
    const satisfied = mux(cleans, not(all(ways.hit, held.dirty)), ways.hit);
    const active = command.ne('none');
    stalled.set(all(active, not(all(idle, satisfied))));

    const allocation = mux(geometry.isOverwritten(io.access), 'claim', State.of('fill'));
    when(stalled, () => {
      word.set(nextWord);
      when(idle, () => {
        const keeps = all(held.valid, held.dirty, any(cleans, not(io.victimIsDead)));
        state.set(mux(keeps, 'writeBack', allocation));
      }).elseWhen(any(claiming, all(io.reply.ready, last)), () => {
        state.set(mux(any(filling, claiming, cleans), 'idle', allocation));
      });
    }).elseWhen(all(active, ways.hit), () => ways.touch());

    const stores = all(command.eq('store'), not(stalled), not(io.veto));
    const arrives = all(io.reply.ready, filling);
    const burstAddress = geometry.inLine(mux(filling, address, victim), word);
    when(any(stores, arrives), () => {
      const lanes = mux(filling, ALL_LANES, io.access.lanes);
      ways.writeWord(way, mux(filling, burstAddress, address), mux(filling, io.reply.data, io.access.data), lanes);
    });
    // A line is not valid while it fills, so that the host can tell at any cycle where a word's true value is.
    when(any(stores, arrives, claiming, all(io.reply.ready, last)), () => {
      const tag = mux(any(filling, claiming), geometry.tagOf(address), held.tag);
      ways.writeTag((each) => way.eq(each), address, { tag, dirty: idle, valid: any(not(onBus), last) });
    });

    io.ready.set(not(stalled));
    io.word.set(ways.hitWord);
    io.victim.set(victim);
    io.misses.set(all(stalled, idle, not(cleans)));
    io.writesBack.set(all(state.eq('writeBack'), io.reply.ready, last));
    io.request.set({ valid: onBus, write: not(filling), last, address: burstAddress, data: ways.wordIn(way) });
  });
}
