/** The incremental stack/heap strategy (Clinger §4.7): frames move to the heap when captured, and come back one by one. */
import { popFromStack, pushOnStack } from './stack-frames.ts';
import type { Strategy } from './strategy.ts';

export const incremental: Strategy = {
  runtime: ['eviction.scm', 'incremental.scm'],
  push: pushOnStack,
  pop: popFromStack,
};
