import { all, any, Bit, cat, component, memory, mux, not, register, select, struct } from '../../language/index.ts';
import { uint, when, widthFor, wire, type Component, type UInt } from '../../language/index.ts';
import { part } from '../parts/part.ts';
import { DATA_CACHE_PORTS } from './data-cache.ts';
import { absentRam, BUFFER_RAM, Geometry } from './geometry.ts';
import { ALL_LANES, Word } from './ports.ts';
import { cacheWays } from './ways.ts';

/**
 * A word on its way to memory. One that its line lacked is not `valid`, and its turn on the bus writes nothing. The
 * host reads this too, as two words.
 */
const Buffered = struct('Buffered', { data: Word, word: uint(31), valid: Bit });

/**
 * A write-back cache that works while the bus does. A fill brings the wanted word first, and a load goes on as soon as
 * its word is there. A dirty victim is copied to a buffer, which drains after the fill. Each line marks the words that
 * it lacks, so under `validate` a store that misses needs no fill at all (Jouppi 1991).
 */
export const overlappedCache = part({
  name: 'Overlapped data cache',
  place: 'dataCache',
  hardware: (_, machine) => design(new Geometry(machine.dataCache), machine.writeMiss === 'validate'),
});

function design(geometry: Geometry, validates: boolean): Component {
  const { lineWords } = geometry;
  const [Mask, Count] = [uint(lineWords), uint(widthFor(lineWords))];
  const maskOf = (address: Word): UInt => Mask.of(1).shl(geometry.placeInLine(address));

  /** Counts the words of a line, in the cycles that `step`. It `ends` with the last. */
  function burst(name: string, step: Bit): { index: UInt; last: Bit; ends: Bit } {
    const index = register(name, Count);
    const last = index.eq(lineWords - 1);
    when(step, () => index.set(mux(last, 0, index.add(1))));
    return { index, last, ends: all(step, last) };
  }

  return component('OverlappedCache', DATA_CACHE_PORTS, (io) => {
    const { command, address, lanes } = io.access;
    const [copying, filling, draining] = ['copying', 'filling', 'draining'].map((name) => register(name, Bit));
    /** The word that is being copied or filled. Both start with the one that the access wants. */
    const cursor = register('cursor', Word);
    const stalled = wire('stalled', Bit);

    const next = mux(stalled, mux(copying, geometry.following(cursor), address), io.next.address);
    const enable = any(stalled, io.next.valid);
    const ways = cacheWays(geometry, { enable, next, address });
    const absentRams = geometry.eachWay((way) => memory(absentRam(way), Mask, geometry.sets));
    const absents = absentRams.map((ram, i) =>
      ram.readSync(`lacks${i}`, geometry.setOf(next), { enable, transparent: true }),
    );

    const way = mux(ways.hit, ways.hitWay, ways.victim);
    const held = ways.tagIn(way);
    const absent = absents.length === 1 ? absents[0] : select(way, absents);
    const victim = cat(held.tag, address.low(geometry.tagShift)).and(-geometry.lineBytes);

    // A store waits for a fill, which has the RAMs' write ports. A clean waits until memory has the line.
    const [cleans, isStore] = [command.eq('clean'), command.eq('store')];
    const whole = all(isStore, lanes.eq(ALL_LANES));
    const found = any(...ways.hits.map((hit, i) => all(hit, any(whole, absents[i].and(maskOf(address)).isZero()))));
    const dirty = all(held.valid, held.dirty);
    const satisfied = mux(cleans, not(any(all(ways.hit, dirty), draining)), all(found, not(all(isStore, filling))));
    const active = command.ne('none');
    stalled.set(all(active, any(copying, not(satisfied))));
    when(all(active, not(stalled), ways.hit), () => ways.touch());

    // One miss is served at a time, and whatever needs the buffer or the bus waits for the drain.
    const serves = all(stalled, not(copying), not(filling));
    const fetches = not(any(cleans, all(validates, whole), geometry.isOverwritten(io.access)));
    const evicts = all(dirty, mux(cleans, ways.hit, all(not(ways.hit), not(io.victimIsDead))));
    const [copy, fill] = [burst('copied', copying), burst('filled', all(filling, io.reply.ready))];
    const begins = all(serves, not(cleans), not(evicts), not(all(fetches, draining)));
    const allocates = any(all(begins, not(ways.hit)), all(copy.ends, not(cleans)));
    const startsFill = all(any(begins, copy.ends), fetches);
    when(serves, () => cursor.set(address));
    when(all(serves, evicts, not(draining)), () => copying.set(1));

    const buffer = memory(BUFFER_RAM, Buffered, lineWords);
    when(copying, () => {
      const place = geometry.placeInLine(cursor);
      const valid = absent.and(maskOf(cursor)).isZero();
      buffer.write(place, { data: ways.wordIn(way), word: geometry.inLine(victim, place).high(30).zext(31), valid });
      cursor.set(geometry.following(cursor));
    });
    when(copy.ends, () => {
      copying.set(0);
      draining.set(1);
    });

    // A fill keeps the words that the line already has.
    const fillWay = register('fillWay', uint(way.width));
    const wanted = register('wanted', Mask);
    const arrives = all(filling, io.reply.ready);
    const stillWanted = wanted.and(maskOf(cursor).not());
    const lacking = mux(allocates, Mask.of(0).not(), absent);
    when(startsFill, () => {
      filling.set(1);
      fillWay.set(way);
      wanted.set(lacking);
    });
    when(arrives, () => {
      cursor.set(geometry.following(cursor));
      wanted.set(stillWanted);
      filling.set(not(fill.last));
    });

    const stores = all(isStore, not(stalled), not(io.veto));
    const [writtenWay, written] = [mux(filling, fillWay, way), mux(filling, cursor, address)];
    when(any(stores, all(arrives, wanted.ne(stillWanted))), () => {
      ways.writeWord(writtenWay, written, mux(filling, io.reply.data, io.access.data), mux(filling, ALL_LANES, lanes));
    });
    when(any(stores, allocates, arrives), () => {
      const mask = mux(filling, stillWanted, mux(allocates, lacking, absent.and(maskOf(address).not())));
      absentRams.forEach((ram, i) => when(writtenWay.eq(i), () => ram.write(geometry.setOf(written), mask)));
    });
    when(any(stores, allocates, copy.ends), () => {
      // `active` is always high here. Given a constant bit, Yosys would build the tags from LUTs and not a RAM block.
      const tag = { tag: geometry.tagOf(address), dirty: not(stalled), valid: active };
      ways.writeTag((each) => way.eq(each), address, tag);
    });

    // The fill is asked for during the copy, to hide its latency. A word that comes too soon is simply asked for again.
    const reads = any(filling, all(copying, fetches));
    const drain = burst('drained', all(draining, not(filling), io.reply.ready));
    const leaving = buffer.read(drain.index);
    when(drain.ends, () => draining.set(0));
    io.request.set({
      valid: any(reads, draining),
      write: all(not(reads), leaving.valid),
      last: mux(reads, all(filling, fill.last), drain.last),
      address: cat(mux(reads, written.high(30), leaving.word.low(30)), uint(2).of(0)),
      data: leaving.data,
    });

    io.ready.set(not(stalled));
    io.word.set(ways.hitWord);
    io.victim.set(victim);
    io.busy.set(any(filling, draining));
    io.misses.set(any(allocates, startsFill));
    io.writesBack.set(drain.ends);
  });
}
