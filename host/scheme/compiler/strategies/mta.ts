/**
 * Baker's "Cheney on the M.T.A.": the stack pointer never rises. A call makes a continuation closure on the stack and
 * passes it on, as the link and continuation registers, and a return is a jump to that closure's code.
 */
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { bytesOf, linkAt, LINKED_SLOTS, unlink } from './linked-frames.ts';
import { claimInCache } from './stack-frames.ts';
import type { Strategy } from './strategy.ts';

export const mta: Strategy = {
  runtime: ['linked-frames.scm', 'mta.scm'],
  checks: ['overflow'],
  lazy: 'nursery',
  reusesFrames: false,
  boundsFrames: true,
  slots: LINKED_SLOTS,
  routines: ['%overflow', '%remember'],
  // The addresses outside the stack that have been given a pointer into it.
  memory: ({ alloc, stackCache }) => ({ area: alloc === 'lazy' ? 2 ** 11 : stackCache / 2 }),

  push(code, frame, site) {
    claimInCache(code, bytesOf(frame), site);
    linkAt(code, frame, REGISTERS.stack);
  },

  pop: (code) => unlink(code),
};
