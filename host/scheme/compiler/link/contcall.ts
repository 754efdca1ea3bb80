/** The call that expects `frame` (Baker §5I and §5J), and the frame of size 0 that stands for those it keeps. */
import { STACK_FRAME } from '../../../../hdl/processor/architecture/frames.ts';
import { FIXNUM } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../assembler/mnemonics.ts';
import { label } from '../../../assembler/program.ts';
import { loadCode } from '../codegen/calls.ts';
import { frameChecksFor } from '../codegen/checks/index.ts';
import type { Code } from '../codegen/code.ts';
import { ARGUMENT_REGISTERS, CLOSURE_REGISTER, COUNT_REGISTER } from '../codegen/conventions.ts';
import { Frame, registerMask } from '../codegen/frame.ts';
import { popFromStack, pushInCache } from '../codegen/sequences/stack-frames.ts';

const { scratch: R0, stack: SP, keeper: KEEPER } = REGISTERS;
const [CONSUMER, PRODUCER] = ARGUMENT_REGISTERS;

class LinkFrame extends Frame {
  override get bytes(): number {
    return 0;
  }
}

export function emitContcall(code: Code): void {
  const prepareCall = (count: number): void => {
    loadCode(code);
    code.load(COUNT_REGISTER, count << FIXNUM.shift);
  };
  const [frame, popped] = [new Frame(), label()];
  frame.needSlots(1);
  pushInCache(code, frame, { frame: undefined, slots: [], registers: registerMask([CONSUMER, PRODUCER]) });
  code.emitAll([op.stw(CONSUMER, STACK_FRAME.slots, SP), op.mr(CLOSURE_REGISTER, PRODUCER)]);
  prepareCall(0);
  code.emit(op.bctrl(), { siteAfter: { frame, slots: [0], registers: 0, expectation: 'frame' } });
  code.emit(op.b(popped));

  // The producer has kept its frame. Its slots are dead, so the link takes their place, and nothing can overflow.
  code.emitAll([op.lwz(R0, STACK_FRAME.returnAddress, KEEPER), op.lwz(CLOSURE_REGISTER, STACK_FRAME.slots, KEEPER)]);
  code.emitAll([op.stw(R0, STACK_FRAME.returnAddress, SP), op.addi(R0, KEEPER, frame.bytes)]);
  code.emit(op.stw(R0, STACK_FRAME.link, SP));
  prepareCall(1);
  code.emit(op.bctrl(), { siteAfter: { frame: new LinkFrame(), slots: [], registers: 0, transparent: true } });
  frameChecksFor(code.linkage).returnPastLink(code);

  code.mark(popped);
  code.emit(op.lwz(CLOSURE_REGISTER, STACK_FRAME.slots, SP));
  popFromStack(code, frame);
  prepareCall(1);
  code.emit(op.bctr());
}
