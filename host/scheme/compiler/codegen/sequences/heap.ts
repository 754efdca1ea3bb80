/**
 * Clinger §4.3: frames of one size are made in the heap, and one that has not been captured goes on a free list. The
 * one-bit count is a bit of the tag of the frame's link, and the free list runs through the return addresses.
 */
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { label } from '../../../../assembler/program.ts';
import { SECOND_SCRATCH } from '../conventions.ts';
import { LINKED_SLOTS, NEXT, pushInHeap, RETURN_ADDRESS, saveLink, unlink } from './linked-frames.ts';
import type { CallingSequence } from './sequence.ts';

const { scratch: R0, stack: FREE, continuation: FRAME } = REGISTERS;

/** A frame with more slots is made and disposed of as under `gc`. */
const SLOTS = 9;

/** Clear in the link of a captured frame, which still passes for a pointer. */
const UNCAPTURED = 2;

export const heap: CallingSequence = {
  slots: LINKED_SLOTS,
  constants: { slots: SLOTS, uncaptured: UNCAPTURED },

  /** The list ends in 0, which is below the stack limit, so taking the last frame traps. The handler starts again. */
  push(code, frame, site) {
    if (frame.slots > SLOTS) return pushInHeap(code, frame, site);
    const retry = code.mark();
    code.emit(op.stw(FRAME, NEXT, FREE), { site, evicts: 'overflow' });
    code.emitAll([op.mr(FRAME, FREE), op.lwz(FREE, RETURN_ADDRESS, FREE)]);
    if (code.linkage.target.overflow === 'software') {
      const empty = code.aside(() =>
        code.during('overflow', () => {
          code.callHandler(code.linkage.routine('%overflow'), site, 'overflow');
          code.emit(op.b(retry));
        }),
      );
      code.during('check', () => code.emitAll([op.cmpwi(FREE, 0), op.beq(empty)]));
    }
    saveLink(code);
  },

  /** The frame is freed before its bit is tested, and a captured one is taken back. */
  pop(code, frame) {
    unlink(code, frame.slots > SLOTS ? [] : [op.stw(FREE, RETURN_ADDRESS, FRAME), op.mr(FREE, FRAME)]);
    if (frame.slots > SLOTS) return code.emit(op.ori(FRAME, FRAME, UNCAPTURED));
    const done = label();
    const captured = code.aside(() =>
      code.during('underflow', () => {
        code.emitAll([op.lwz(SECOND_SCRATCH, RETURN_ADDRESS, FREE), op.stw(R0, RETURN_ADDRESS, FREE)]);
        code.emitAll([op.mr(FREE, SECOND_SCRATCH), op.ori(FRAME, FRAME, UNCAPTURED), op.b(done)]);
      }),
    );
    code.during('check', () => code.emitAll([op['andi.'](SECOND_SCRATCH, FRAME, UNCAPTURED), op.beq(captured)]));
    code.mark(done);
  },
};
