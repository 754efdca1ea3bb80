/** Mateu §5 and §8: frames have a generational heap of their own. The stack cache is its primary buffer. */
import { WORD_BYTES } from '../../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { label } from '../../../../assembler/program.ts';
import type { Frame } from '../frame.ts';
import { saveLink } from './linked-frames.ts';
import { claimInCache, restoreLink } from './stack-frames.ts';
import type { CallingSequence } from './sequence.ts';

const { stack: AVAILABLE, continuation: FRAME } = REGISTERS;

/** A frame has no tag: the return address that leads into it gives its size. */
const LAYOUT = { caller: 0, returnAddress: 4, slots: 8 } as const;

/** What a capture frame has in place of slots. It has `bindings` only in a program that can bind a parameter. */
const CAPTURE_FRAME = { hook: 8, next: 12, bindings: 16 } as const;

/** One binding of `parameterize` (§10). Only a switch uses `younger`, on its way back down the chain. */
const BINDING_FRAME = { older: 0, state: 4, value: 8, younger: 12, bindingBytes: 16 } as const;

const bytesOf = ({ slots }: Frame): number => LAYOUT.slots + WORD_BYTES * slots;

export const coroutine: CallingSequence = {
  slots: { base: FRAME, first: LAYOUT.slots },
  constants: { ...LAYOUT, ...CAPTURE_FRAME, ...BINDING_FRAME },

  push(code, frame, site) {
    claimInCache(code, bytesOf(frame), site, FRAME);
    code.emit(op.mr(FRAME, AVAILABLE));
    saveLink(code, LAYOUT.returnAddress);
  },

  /** If nothing has been made since the frame, no capture frame holds it. */
  pop(code, frame) {
    const kept = label();
    restoreLink(code, LAYOUT.returnAddress, FRAME);
    code.during('check', () => code.emit(op.cmpw(FRAME, AVAILABLE)));
    code.emit(op.lwz(FRAME, LAYOUT.caller, FRAME));
    code.during('check', () => code.emit(op.bne(kept)));
    code.emit(op.addi(AVAILABLE, AVAILABLE, bytesOf(frame)));
    code.mark(kept);
  },
};
