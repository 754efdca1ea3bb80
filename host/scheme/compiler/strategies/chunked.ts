/** Clinger §4.5: the stack strategy in a small cache, which overflows and underflows in chunks. */
import { popFromStack, pushInCache, STACK_SLOTS } from './stack-frames.ts';
import type { Strategy } from './strategy.ts';

export const chunked: Strategy = {
  runtime: ['chunks.scm', 'chunked.scm'],
  checks: ['overflow', 'underflow'],
  reusesFrames: true,
  boundsFrames: true,
  slots: STACK_SLOTS,
  push: pushInCache,
  pop: popFromStack,
};
