/** Clinger §4.6: captured frames move to the heap and are used there, so each return asks where its frame is. */
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { label } from '../../../../assembler/program.ts';
import { COUNTED } from '../code.ts';
import { LINKED_SLOTS, unlink } from './linked-frames.ts';
import { popFromStack, pushInCache, STACK_SLOTS } from './stack-frames.ts';
import type { CallingSequence } from './sequence.ts';

export const stackHeap: CallingSequence = {
  slots: STACK_SLOTS,
  push: pushInCache,
  pop: popFromStack,

  /** The frame is in the heap just when the cache is empty, which is what the underflow unit watches for. */
  resume(code, frame, restore) {
    const inSoftware = code.linkage.target.underflow === 'software';
    const done = label();
    const inHeap = code.aside(() => {
      restore(LINKED_SLOTS);
      code.during('underflow', () => {
        unlink(code);
        code.emit(op.b(done), inSoftware ? COUNTED : undefined);
      });
    });
    if (inSoftware)
      code.during('check', () => code.emitAll([op.cmpw(REGISTERS.stack, REGISTERS.stackBase), op.beq(inHeap)]));
    restore(STACK_SLOTS);
    popFromStack(code, frame);
    code.mark(done);
    return inHeap;
  },
};
