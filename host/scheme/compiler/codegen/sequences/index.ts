import type { StrategyName } from '../../strategies/index.ts';
import { coroutine } from './coroutine.ts';
import { heap } from './heap.ts';
import { LINKED_SLOTS, pushInHeap, unlink } from './linked-frames.ts';
import { mta } from './mta.ts';
import type { CallingSequence } from './sequence.ts';
import { spaghetti } from './spaghetti.ts';
import { popFromStack, pushInCache, pushInMemory, STACK_SLOTS } from './stack-frames.ts';
import { stackHeap } from './stack-heap.ts';

const inCache: CallingSequence = { slots: STACK_SLOTS, push: pushInCache, pop: popFromStack };
const inMemory: CallingSequence = { slots: STACK_SLOTS, push: pushInMemory, pop: popFromStack };

export const SEQUENCES: Readonly<Record<StrategyName, CallingSequence>> = {
  incremental: inCache,
  gc: { slots: LINKED_SLOTS, push: pushInHeap, pop: (code) => unlink(code) },
  spaghetti,
  heap,
  stack: inMemory,
  chunked: inCache,
  'stack-heap': stackHeap,
  hdb: inMemory,
  'one-shot': inMemory,
  coroutine,
  mta,
};
