// A data cache that writes through. No line is ever dirty: each store also goes to memory, from a buffer of one word.
//
//   flophouse compare examples/benchmarks/lists.scm --vary machine=standard,examples/machines/write-through.mjs
import { all, any, Bit, cat, component, mux, not, output, register, uint, when, widthFor, wire } from 'flophouse/hdl';
import { cacheWays, DATA_CACHE_PORTS, Geometry, part, Word } from 'flophouse/machine';

export default part({
  name: 'Write-through cache',
  place: 'dataCache',
  counters: ['bufferStalls'],

  hardware: (_, machine) =>
    component('WriteThrough', { ...DATA_CACHE_PORTS, bufferStalls: output(Bit) }, (io) => {
      const geometry = new Geometry(machine.dataCache);
      const { command, address, data, lanes } = io.access;
      const filling = register('filling', Bit);
      const burstWord = register('burstWord', uint(widthFor(geometry.lineWords)));
      const buffer = {
        full: register('buffer.full', Bit),
        address: register('buffer.address', Word),
        data: register('buffer.data', Word),
      };

      // The RAMs are read a cycle ahead: for the next access, or again for one that waits.
      const stalled = wire('stalled', Bit);
      const next = mux(stalled, address, io.next.address);
      const ways = cacheWays(geometry, { enable: any(stalled, io.next.valid), next, address });

      const active = command.is('load', 'store');
      const absent = all(active, not(ways.hit));
      const blocked = all(command.eq('store'), buffer.full);
      stalled.set(any(absent, filling, blocked));
      when(all(active, not(stalled)), () => ways.touch());

      // Any miss fills its line, once memory has had the buffered word.
      const startsFill = all(absent, not(filling), not(buffer.full));
      const arrives = all(filling, io.reply.ready);
      const last = burstWord.eq(geometry.lineWords - 1);
      const fillAddress = geometry.inLine(address, burstWord);
      when(startsFill, () => filling.set(1));
      when(arrives, () => {
        burstWord.set(mux(last, 0, burstWord.add(1)));
        filling.set(not(last));
        ways.writeTag((way) => ways.victim.eq(way), address, { tag: geometry.tagOf(address), valid: last });
      });

      // The bus moves whole words, so a store of a byte takes the other three from the line.
      const mask = cat(...[3, 2, 1, 0].map((lane) => lanes.bit(lane).repeat(8)));
      const merged = data.and(mask).or(ways.hitWord.and(mask.not()));
      const stores = all(command.eq('store'), not(stalled), not(io.veto));
      when(all(buffer.full, io.reply.ready), () => buffer.full.set(0));
      when(stores, () => {
        buffer.full.set(1);
        buffer.address.set(address.and(-4));
        buffer.data.set(merged);
      });
      when(any(stores, arrives), () => {
        const way = mux(filling, ways.victim, ways.hitWay);
        ways.writeWord(way, mux(filling, fillAddress, address), mux(filling, io.reply.data, merged));
      });

      io.request.set({
        valid: any(filling, buffer.full),
        write: buffer.full,
        last: any(buffer.full, last),
        address: mux(filling, fillAddress, buffer.address),
        data: buffer.data,
      });
      io.ready.set(not(stalled));
      io.word.set(ways.hitWord);
      io.busy.set(buffer.full);
      io.misses.set(startsFill);
      io.bufferStalls.set(all(active, stalled, buffer.full));
    }),
});
