import { STACK_ADDRESS } from '../architecture/memory-map.ts';
import { all, any, Bit, component, input, instance, mux, not, output, type Component } from '../../language/index.ts';
import { count } from '../parts/counters.ts';
import { chosen, install } from '../parts/install.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { arbiter } from './arbiter.ts';
import { DATA_CACHE_PORTS, dataCache } from './data-cache.ts';
import { INSTRUCTION_CACHE_PORTS, instructionCache } from './instruction-cache.ts';
import { overlappedCache } from './overlapped-cache.ts';
import { Access, BusReply, BusRequest, Fetch, Fetched, Reply, Upcoming, Word, Written } from './ports.ts';
import { inMainMemory, inStack } from './regions.ts';
import { stackRam } from './stack-ram.ts';

const ports = {
  fetch: input(Fetch),
  fetched: output(Fetched),

  /** The main port reaches every address. */
  next: input(Upcoming),
  access: input(Access),
  /** Comes late in the cycle, and keeps a store from taking effect. */
  veto: input(Bit),
  reply: output(Reply),
  written: output(Written),
  /** The reply's word, sooner, for an address that is known not to be in the stack's own RAM. */
  cachedWord: output(Word),

  /** The side port reaches the stack's own RAM, if there is one, while the main port is busy elsewhere. */
  sideNext: input(Upcoming, {}),
  sideWrite: input(Written, {}),
  sideWord: output(Word, 0),

  /** Nothing in the stack below this address will be read before it is written. */
  stackTop: input(Word),

  busRequest: output(BusRequest),
  busReply: input(BusReply),
  /** A cache has not finished with the bus. */
  busy: output(Bit),
};

/** The caches and the stack's RAM, between the processor and the memory bus. */
export function memorySystem(parameters: SystemParameters): Component<typeof ports> {
  return component('MemorySystem', ports, (io) => {
    const { command, address, data, lanes } = io.access;
    const ownRam = parameters.stackMemory === 'ram';
    const stacked = inStack(parameters, address);
    const cached = any(inMainMemory(parameters, address), all(!ownRam, stacked));

    const wildFetch = not(inMainMemory(parameters, io.fetch.address));
    const instructions = install(parameters, chosen(parameters, instructionCache), INSTRUCTION_CACHE_PORTS, {
      next: io.fetch.next,
      address: io.fetch.address,
      wanted: all(io.fetch.wanted, not(wildFetch)),
      invalidate: { valid: command.eq('invalidate'), address },
    });
    io.fetched.set({
      ready: any(instructions.ready, wildFetch),
      wild: wildFetch,
      word: instructions.word,
    });

    const standard = parameters.dataCacheMisses === 'overlapped' ? overlappedCache : dataCache;
    const cache = install(parameters, chosen(parameters, standard), DATA_CACHE_PORTS, {
      next: io.next,
      access: io.access.with({ command: mux(all(command.is('load', 'store', 'clean'), cached), command, 'none') }),
      veto: io.veto,
    });
    io.cachedWord.set(cache.word);
    const ready = mux(command.eq('invalidate'), not(instructions.filling), cache.ready);
    const wild = all(command.is('load', 'store', 'probe'), not(any(cached, stacked)));
    const stores = all(command.eq('store'), not(io.veto));
    io.written.set({ valid: all(stores, ready, not(wild)), address, data, lanes });

    if (ownRam) {
      const stack = instance('stack', stackRam(parameters), {
        next: mux(io.sideNext.valid, io.sideNext, io.next),
        write: mux(io.sideWrite.valid, io.sideWrite, { valid: all(stores, stacked), address, data, lanes }),
      });
      io.sideWord.set(stack.word);
      io.reply.set({ ready, wild, word: mux(address.msb(), stack.word, cache.word) });
    } else {
      // Baker §4: the lines of popped frames hold garbage, which need not be written back.
      const top = io.stackTop.and(-parameters.dataCache.lineBytes);
      const topInStack = top.le(STACK_ADDRESS + parameters.stackCacheBytes);
      cache.victimIsDead.set(all(cache.victim.msb(), cache.victim.lt(top), topInStack));
      io.reply.set({ ready, wild, word: cache.word });
    }

    const bus = instance('arbiter', arbiter, {
      instructionRequest: instructions.request,
      dataRequest: cache.request,
      reply: io.busReply,
    });
    instructions.reply.set(bus.instructionReply);
    cache.reply.set(bus.dataReply);
    io.busRequest.set(bus.request);
    io.busy.set(any(instructions.filling, cache.busy));

    count(parameters, 'instructionCacheMisses', instructions.misses);
    count(parameters, 'dataCacheAccesses', all(cache.access.command.is('load', 'store'), cache.ready), { often: true });
    count(parameters, 'dataCacheMisses', cache.misses);
    count(parameters, 'dataCacheWriteBacks', cache.writesBack);
    count(parameters, 'busWords', all(io.busReply.ready, bus.request.valid));
  });
}
