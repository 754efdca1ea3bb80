/** Clinger §4.2: frames have a heap of their own, and a reference count in the high bits of the header. */
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { label } from '../../../../assembler/program.ts';
import { SECOND_SCRATCH } from '../conventions.ts';
import { isSigned16 } from '../../flow/operations.ts';
import { bytesOf, HEADER, headerOf, linkAt, LINKED_SLOTS, unlink } from './linked-frames.ts';
import { claimInMemory } from './stack-frames.ts';
import type { CallingSequence } from './sequence.ts';

const { scratch: R0, stack: AVAILABLE, continuation: FRAME } = REGISTERS;

export const spaghetti: CallingSequence = {
  slots: LINKED_SLOTS,
  routines: ['%leave-shared-frame'],

  push(code, frame, site) {
    claimInMemory(code, bytesOf(frame), site);
    linkAt(code, frame, AVAILABLE);
  },

  /** A frame that nothing else refers to has never been captured, so it is the last that was made. */
  pop(code, frame) {
    const [usual, done] = [headerOf(frame), label()];
    const shared = code.aside(() =>
      code.during('underflow', () => {
        code.emit(op.bl(code.linkage.routine('%leave-shared-frame')));
        code.emit(op.b(done));
      }),
    );
    code.during('check', () => {
      code.emit(op.lwz(R0, HEADER, FRAME));
      if (!isSigned16(usual)) code.load(SECOND_SCRATCH, usual);
      code.emitAll([isSigned16(usual) ? op.cmpwi(R0, usual) : op.cmpw(R0, SECOND_SCRATCH), op.bne(shared)]);
    });
    code.emit(op.addi(AVAILABLE, AVAILABLE, bytesOf(frame)));
    code.mark(done);
    unlink(code);
  },
};
