/** The calling sequence of a stack (Clinger §4.4), in the stack cache. */
import { STACK_FRAME } from '../../../hdl/architecture/frames.ts';
import { REGISTERS } from '../../../hdl/architecture/registers.ts';
import { op } from '../../assembler/mnemonics.ts';
import type { Code } from '../codegen/code.ts';
import { HANDLER_LINK } from '../codegen/conventions.ts';
import type { Frame, Site } from '../codegen/frame.ts';

const { scratch: R0, stack: SP } = REGISTERS;

/** The stack cache starts where addresses change sign, so in software the sum that lowers r1 also tests it. */
export function pushOnStack(code: Code, frame: Frame, site: Site): void {
  if (code.linkage.target.overflow === 'hardware') {
    code.emit(op.mflr(R0));
    return code.sized(frame, (bytes) => op.stwu(R0, -bytes, SP), { site, evicts: 'overflow' });
  }
  const retry = code.mark();
  const full = code.aside(() =>
    code.during('overflow', () => {
      code.sized(frame, (bytes) => op.addi(SP, SP, bytes));
      code.emit(op.mr(HANDLER_LINK, R0));
      code.emit(op.bl(code.linkage.routine('%overflow')), { siteAfter: site, evicts: 'overflow' });
      code.emitAll([op.mtlr(HANDLER_LINK), op.b(retry)]);
    }),
  );
  code.during('check', () => code.sized(frame, (bytes) => op['addic.'](SP, SP, -bytes)));
  code.emit(op.mflr(R0));
  code.during('check', () => code.emit(op.bge(full)));
  code.emit(op.stw(R0, STACK_FRAME.returnAddress, SP));
}

export function restoreLink(code: Code): void {
  code.emitAll([op.lwz(R0, STACK_FRAME.returnAddress, SP), op.mtlr(R0)]);
}

export function popFromStack(code: Code, frame: Frame): void {
  restoreLink(code);
  code.sized(frame, (bytes) => op.addi(SP, SP, bytes));
}
