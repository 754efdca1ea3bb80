import { all, any, Bit, component, input, mux, not, output, register, struct, when } from '../../../language/index.ts';
import type { Component, ValueOf } from '../../../language/index.ts';
import { Access, ALL_LANES, Command, Reply, Upcoming, Word } from '../../memory/ports.ts';
import { inMainMemory, inStack } from '../../memory/regions.ts';
import type { SystemParameters } from '../../parts/parameters.ts';
import { MarkWrite, MemoryUse } from '../trap.ts';

export const Transfer = struct('Transfer', { valid: Bit, stores: Bit, marks: Bit, address: Word, data: Word });
type Transfer = ValueOf<typeof Transfer>;

const ports = {
  /** What the microinstruction asks for. It must go on asking until it is `accepted`. */
  stack: input(Transfer),
  heap: input(Transfer),
  /** The stack port only moves to its address, and `stackWord` becomes zero. */
  skips: input(Bit),
  /** Comes late in the cycle, and withdraws both requests. */
  cancelled: input(Bit),
  accepted: output(Bit),
  /** The stack port's latest address, and the latest word that each port has loaded. */
  cursor: output(Word),
  stackWord: output(Word),
  heapWord: output(Word),
  /** The previous microinstruction's accesses will not end in this cycle. */
  waiting: output(Bit),
  wild: output(Upcoming),
  markWrite: output(MarkWrite),
  memory: output(MemoryUse),
  reply: input(Reply),
  sideWord: input(Word),
};

/**
 * The sequencer's two ports. An access is made in the cycle after its microinstruction, and a loaded word can be used
 * in that same cycle. Where the stack goes through the data cache, a microinstruction that uses both ports takes two.
 */
export function memoryPorts(parameters: SystemParameters): Component<typeof ports> {
  const shared = parameters.stackMemory === 'cache';
  return component('MicroPorts', ports, (io) => {
    const stack = register('onStack', Transfer);
    const heap = register('onHeap', Transfer);
    const secondHalf = register('secondHalf', Bit);

    const wildStack = all(stack.valid, not(inStack(parameters, stack.address)));
    const wild = any(wildStack, all(heap.valid, not(inMainMemory(parameters, heap.address))));
    const main = shared ? mux(stack.valid, stack, heap) : heap;
    const waiting = any(all(main.valid, not(io.reply.ready)), wild);

    const stackFirst = all(io.stack.valid, not(io.skips), not(secondHalf));
    const splits = all(shared, stackFirst, io.heap.valid, not(io.cancelled));
    const startsStack = all(io.stack.valid, not(secondHalf), not(waiting), not(io.cancelled));
    const startsHeap = all(io.heap.valid, not(splits), not(waiting), not(io.cancelled));
    when(not(waiting), () => secondHalf.set(splits));
    when(wild, () => secondHalf.set(0));

    const stackEnds = all(stack.valid, any(!shared, io.reply.ready), not(wildStack));
    const heapEnds = all(heap.valid, io.reply.ready);
    for (const [now, asked, starts, ends] of [
      [stack, io.stack.with({ valid: not(io.skips) }), startsStack, stackEnds],
      [heap, io.heap, startsHeap, heapEnds],
    ] as const) {
      when(starts, () => now.set(asked)).elseWhen(any(ends, wild), () => now.valid.set(0));
    }

    /** The second half of a microinstruction must still see the word from before its first half. */
    function latest(name: string, now: Transfer, ends: Bit, word: Word, clears: Bit | false): Word {
      const kept = register(name, Word);
      const loading = all(now.valid, not(now.stores));
      when(clears, () => kept.set(0)).elseWhen(all(loading, ends), () => kept.set(word));
      return mux(all(loading, not(secondHalf)), word, kept);
    }
    const loaded = shared ? io.reply.word : io.sideWord;
    io.stackWord.set(latest('keptStackWord', stack, stackEnds, loaded, all(startsStack, io.skips)));
    io.cursor.set(stack.address);
    io.heapWord.set(latest('keptHeapWord', heap, heapEnds, io.reply.word, false));

    const stackStores = all(stackEnds, stack.stores);
    // The RAMs are read whether or not the access then starts, so that their addresses do not wait for a branch's test.
    const stackNext = { valid: stackFirst, address: io.stack.address };
    const heapNext = Upcoming.of({ valid: io.heap.valid, address: io.heap.address });
    const command = mux(main.stores, 'store', Command.of('load'));
    io.memory.set({
      next: shared ? mux(stackFirst, stackNext, heapNext) : heapNext,
      borrowed: main.valid,
      access: Access.of({
        command: mux(wild, 'none', command),
        address: main.address,
        data: main.data,
      }),
      sideNext: stackNext,
      sideWrite: { valid: all(!shared, stackStores), address: stack.address, data: stack.data, lanes: ALL_LANES },
    });
    io.markWrite.set({ valid: stackStores, address: stack.address, marked: stack.marks });
    io.accepted.set(not(any(waiting, splits)));
    io.waiting.set(waiting);
    io.wild.set({ valid: wild, address: mux(wildStack, stack.address, heap.address) });
  });
}
