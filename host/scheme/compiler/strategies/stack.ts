/** Clinger §4.4: the whole continuation is one stack, which a capture copies to the heap and a throw copies back. */
import { HEADER } from '../../../../hdl/processor/architecture/objects.ts';
import { popFromStack, pushInMemory, STACK_SLOTS } from './stack-frames.ts';
import type { Strategy } from './strategy.ts';

export const stack: Strategy = {
  runtime: ['chunks.scm', 'stack.scm'],
  checks: ['overflow'],
  reusesFrames: true,
  boundsFrames: false,
  slots: STACK_SLOTS,
  // No on-chip RAM could hold it. A copy of it must be one object.
  memory: ({ heap }) => ({ area: Math.min(heap / 2, (HEADER.maxBytes - 2 ** 16) & -8) }),
  push: pushInMemory,
  pop: popFromStack,
};
