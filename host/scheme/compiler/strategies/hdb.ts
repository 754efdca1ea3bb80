/** Hieb, Dybvig and Bruggeman (Clinger §4.8): the stack is segments in the heap, and a capture splits one in two. */
import { popFromStack, pushInMemory, STACK_SLOTS } from './stack-frames.ts';
import type { Strategy } from './strategy.ts';

export const hdb: Strategy = {
  runtime: ['segments.scm', 'hdb.scm'],
  checks: ['overflow', 'underflow'],
  reusesFrames: true,
  boundsFrames: true,
  runsInHeap: true,
  slots: STACK_SLOTS,
  push: pushInMemory,
  pop: popFromStack,
};
