/**
 * Baker's "Cheney on the M.T.A.": the stack pointer never rises. A call makes a continuation closure on the stack and
 * passes it on, as the link and continuation registers, and a return is a jump to that closure's code.
 */
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { bytesOf, linkAt, LINKED_SLOTS, unlink } from './linked-frames.ts';
import { claimInCache } from './stack-frames.ts';
import type { CallingSequence } from './sequence.ts';

export const mta: CallingSequence = {
  slots: LINKED_SLOTS,
  routines: ['%overflow', '%remember'],

  push(code, frame, site) {
    claimInCache(code, bytesOf(frame), site);
    linkAt(code, frame, REGISTERS.stack);
  },

  pop: (code) => unlink(code),
};
