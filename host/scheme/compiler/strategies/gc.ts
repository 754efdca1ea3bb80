/** Clinger §4.1: frames are made in the heap, and only the collector disposes of them. */
import { LINKED_SLOTS, pushInHeap, unlink } from './linked-frames.ts';
import type { Strategy } from './strategy.ts';

export const gc: Strategy = {
  runtime: ['linked-frames.scm', 'gc.scm'],
  checks: [],
  reusesFrames: false,
  boundsFrames: false,
  slots: LINKED_SLOTS,
  push: pushInHeap,
  pop: (code) => unlink(code),
};
