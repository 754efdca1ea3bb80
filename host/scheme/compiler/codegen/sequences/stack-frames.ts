/** Frames on a stack that grows down through r1, and the test for its overflow (Clinger §4.4). */
import { STACK_FRAME } from '../../../../../hdl/processor/architecture/frames.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import type { Instruction, Label } from '../../../../assembler/program.ts';
import type { Code } from '../code.ts';
import type { Frame, Site, Slots } from '../frame.ts';

const { scratch: R0, stack: SP, stackBase: BOUND } = REGISTERS;

export const STACK_SLOTS: Slots = { base: SP, first: STACK_FRAME.slots };

/** How much stack to take: a constant, or an amount that depends on the size that a frame will come to. */
export type Amount = number | { readonly frame: Frame; bytes(frame: Frame): number };

const wholeFrame = (frame: Frame): Amount => ({ frame, bytes: ({ bytes }) => bytes });

function withAmount(code: Code, amount: Amount, make: (bytes: number) => Instruction, site?: Site): void {
  const notes = site && ({ site, evicts: 'overflow' } as const);
  if (typeof amount === 'number') code.emit(make(amount), notes);
  else code.sized(amount.frame, () => make(amount.bytes(amount.frame)), notes);
}

/** The slow path of a software test: gives the stack back, runs the handler and tries again from here. */
function overflowPath(code: Code, amount: Amount, site: Site): Label {
  const retry = code.mark();
  return code.aside(() =>
    code.during('overflow', () => {
      withAmount(code, amount, (bytes) => op.addi(SP, SP, bytes));
      code.callHandler(code.linkage.routine('%overflow'), site, 'overflow');
      code.emit(op.b(retry));
    }),
  );
}

function lower(code: Code, amount: Amount, first: number | undefined, site?: Site): void {
  withAmount(
    code,
    amount,
    (bytes) => (first === undefined ? op.addi(SP, SP, -bytes) : op.stwu(first, -bytes, SP)),
    site,
  );
}

/**
 * Lowers r1 in the stack cache, and stores the register `first` there, if given; r0 stands for the link register. The
 * cache starts where addresses change sign, so in software the sum that lowers r1 also tests it.
 */
export function claimInCache(code: Code, amount: Amount, site: Site, first?: number): void {
  const link = first === R0 ? [op.mflr(R0)] : [];
  if (code.linkage.target.overflow === 'hardware') {
    code.emitAll(link);
    return lower(code, amount, first, site);
  }
  const full = overflowPath(code, amount, site);
  code.during(first === undefined ? 'program' : 'check', () =>
    withAmount(code, amount, (bytes) => op['addic.'](SP, SP, -bytes)),
  );
  code.emitAll(link);
  code.during('check', () => code.emit(op.bge(full)));
  if (first !== undefined) code.emit(op.stw(first, 0, SP));
}

/** The same in main memory. Software keeps the limit in r29, with room for any one frame below it. */
export function claimInMemory(code: Code, amount: Amount, site: Site, first?: number): void {
  const full = code.linkage.target.overflow === 'software' ? overflowPath(code, amount, site) : undefined;
  if (first === R0) code.emit(op.mflr(R0));
  lower(code, amount, first, full ? undefined : site);
  if (full) code.during('check', () => code.emitAll([op.cmplw(SP, BOUND), op.blt(full)]));
}

export function pushInCache(code: Code, frame: Frame, site: Site): void {
  claimInCache(code, wholeFrame(frame), site, R0);
}

export function pushInMemory(code: Code, frame: Frame, site: Site): void {
  claimInMemory(code, wholeFrame(frame), site, R0);
}

export function restoreLink(code: Code, offset: number = STACK_FRAME.returnAddress, base: number = SP): void {
  code.emitAll([op.lwz(R0, offset, base), op.mtlr(R0)]);
}

export function popFromStack(code: Code, frame: Frame): void {
  restoreLink(code);
  code.sized(frame, (bytes) => op.addi(SP, SP, bytes));
}
