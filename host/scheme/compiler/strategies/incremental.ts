/** Clinger §4.7: frames move from the stack cache to the heap when they are captured, and come back one by one. */
import { popFromStack, pushInCache, STACK_SLOTS } from './stack-frames.ts';
import type { Strategy } from './strategy.ts';

export const incremental: Strategy = {
  runtime: ['eviction.scm', 'incremental.scm'],
  checks: ['overflow', 'tro', 'underflow'],
  lazy: 'frame',
  microcode: true,
  reusesFrames: true,
  boundsFrames: true,
  slots: STACK_SLOTS,
  push: pushInCache,
  pop: popFromStack,
};
