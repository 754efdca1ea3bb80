import { all, any, Bit, component, input, mux, not, output, register, struct, when } from '../../index.ts';
import type { Component, ValueOf } from '../../index.ts';
import { Access, ALL_LANES, Command, Reply, Upcoming, Word, Written } from '../../memory/ports.ts';
import { inMainMemory, inStack } from '../../memory/regions.ts';
import type { SystemParameters } from '../../system/parameters.ts';
import { MarkWrite } from '../trap.ts';

/** The sequencer's use of the memory system. Where `next` or `access` is in use, it stands in for the core's. */
export const MemoryUse = struct('MemoryUse', {
  next: Upcoming,
  access: Access,
  sideNext: Upcoming,
  sideWrite: Written,
});

export const Transfer = struct('Transfer', { valid: Bit, stores: Bit, marks: Bit, address: Word, data: Word });
type Transfer = ValueOf<typeof Transfer>;

const ports = {
  /** What the microinstruction asks for. It must go on asking until it is `accepted`. */
  stack: input(Transfer),
  heap: input(Transfer),
  accepted: output(Bit),
  /** The latest word that each port has loaded, for which the microinstruction may put zero. */
  stackWord: output(Word),
  heapWord: output(Word),
  clearsStackWord: input(Bit),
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

    const splits = all(shared, io.stack.valid, io.heap.valid, not(secondHalf));
    const startsStack = all(io.stack.valid, not(secondHalf), not(waiting));
    const startsHeap = all(io.heap.valid, not(splits), not(waiting));
    when(not(waiting), () => secondHalf.set(splits));
    when(wild, () => secondHalf.set(0));

    const stackEnds = all(stack.valid, any(!shared, io.reply.ready), not(wildStack));
    const heapEnds = all(heap.valid, io.reply.ready);
    for (const [now, asked, starts, ends] of [
      [stack, io.stack, startsStack, stackEnds],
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
    io.stackWord.set(
      latest('keptStackWord', stack, stackEnds, shared ? io.reply.word : io.sideWord, io.clearsStackWord),
    );
    io.heapWord.set(latest('keptHeapWord', heap, heapEnds, io.reply.word, false));

    const stackStores = all(stackEnds, stack.stores);
    const stackNext = { valid: startsStack, address: io.stack.address };
    const heapNext = Upcoming.of({ valid: startsHeap, address: io.heap.address });
    const command = mux(main.stores, 'store', Command.of('load'));
    io.memory.set({
      next: shared ? mux(startsStack, stackNext, heapNext) : heapNext,
      access: Access.of({
        command: mux(all(main.valid, not(wild)), command, 'none'),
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
