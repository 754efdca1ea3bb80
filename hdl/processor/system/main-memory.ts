import { all, component, input, memory, mux, output, register, uint, when, widthFor } from '../../language/index.ts';
import type { Component } from '../../language/index.ts';
import { BusReply, BusRequest, Word } from '../memory/ports.ts';
import { stackIndex } from '../memory/regions.ts';
import type { SystemParameters } from '../parts/parameters.ts';

const ports = { request: input(BusRequest), reply: output(BusReply) };

/** Answers a burst after the miss penalty, and then a word in each cycle. A stack with no RAM of its own lies last. */
export function mainMemory(parameters: SystemParameters): Component<typeof ports> {
  const { memoryBytes, stackCacheBytes, missPenalty } = parameters;
  const holdsStack = parameters.stackMemory === 'cache';
  return component('MainMemory', ports, ({ request, reply }) => {
    const { address } = request;
    const words = memory('words', Word, (memoryBytes + (holdsStack ? stackCacheBytes : 0)) / 4);
    const inStack = stackIndex(parameters, address, 4)
      .zext(32)
      .add(memoryBytes / 4);
    const index = mux(all(holdsStack, address.msb()), inStack, address.shr(2));

    const waited = register('waited', uint(widthFor(missPenalty + 1)));
    const ready = all(request.valid, waited.eq(missPenalty));
    when(ready, () => {
      when(request.write, () => words.write(index, request.data));
      when(request.last, () => waited.set(0));
    }).elseWhen(request.valid, () => waited.set(waited.add(1)));
    reply.set({ ready, data: words.read(index) });
  });
}
