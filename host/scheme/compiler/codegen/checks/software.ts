/**
 * The software twin of the coprocessor's checks. As signed numbers, stack pointers are below `stackBase` and nearly all
 * other values are above it, so a check that passes is one compare and one branch that is not taken.
 */
import { STACK_FRAME } from '../../../../../hdl/processor/architecture/frames.ts';
import { IMMEDIATES, PAIR, POINTER_BIT, TAGS } from '../../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { label, type Label } from '../../../../assembler/program.ts';
import { REACH } from '../../flow/flow.ts';
import type { EvictionReason } from '../../program-info.ts';
import { popFromStack, restoreLink } from '../sequences/stack-frames.ts';
import { effectiveAddress, load, store } from '../addresses.ts';
import { COUNTED, STORES_VALUE, type Code } from '../code.ts';
import { HANDLER_LINK, HANDLER_REGISTERS } from '../conventions.ts';
import { registerMask, type Frame, type Site } from '../frame.ts';
import type { CheckedStore, FrameChecks } from './checks.ts';

const { scratch: R0, stack: SP, stackBase: BASE, result: RESULT } = REGISTERS;
const [FIRST, SECOND] = HANDLER_REGISTERS;

/** Goes to `slow` if `word`, the first of an object, says that the object has moved. */
function testMoved(code: Code, word: number, tag: number, slow: () => void): void {
  const stub = code.aside(() => code.during('forwarding', slow));
  code.during('check', () => {
    code.emit(tag === TAGS.pair ? op.cmpwi(word, IMMEDIATES.moved) : op['andi.'](R0, word, POINTER_BIT));
    code.emit(tag === TAGS.pair ? op.beq(stub) : op.bne(stub));
  });
}

function unlessPointer(code: Code, register: number, target: Label): void {
  code.emitAll([op['andi.'](R0, register, POINTER_BIT), op.beq(target)]);
}

/** Incremental eviction is told the address below which it may leave nothing behind: that of `reach`, or else 0. */
function evict(code: Code, register: number, site: Site, reason: EvictionReason, reach: number): void {
  code.during('eviction', () => {
    if (code.linkage.target.eviction === 'incremental') {
      if (reach === REACH.HEAP) code.load(SECOND, 0);
      else code.sized(site.frame!, (bytes) => op.addi(SECOND, SP, bytes - reach));
    }
    code.move(FIRST, register);
    const during = { ...site, registers: site.registers | registerMask([FIRST]) };
    code.callHandler(code.linkage.routine('%evict-value'), during, reason);
    code.move(register, FIRST);
  });
}

/** Compares a value with `bound`. `slow` gets one that is below it and is a pointer, and the place to go on. */
export function testYounger(code: Code, register: number, bound: number, slow: (passed: Label) => void): void {
  const passed = label();
  code.during('check', () => {
    const stub = code.aside(() => {
      unlessPointer(code, register, passed);
      slow(passed);
    });
    code.emitAll([op.cmpw(register, bound), op.blt(stub)]);
  });
  code.mark(passed);
}

/** The same for a value that must not point beyond `reach`. */
export function testReach(
  code: Code,
  register: number,
  reach: number,
  site: Site,
  slow: (passed: Label) => void,
): void {
  if (reach !== REACH.HEAP)
    code.during('check', () => code.sized(site.frame!, (bytes) => op.addi(R0, SP, bytes - reach)));
  testYounger(code, register, reach === REACH.HEAP ? BASE : R0, slow);
}

/** Stores a value. `slow` comes first if that is younger than its destination. */
export function storeChecking(code: Code, { value, address, tag }: CheckedStore, slow: (passed: Label) => void): void {
  testYounger(code, value, BASE, (passed) => {
    if (tag !== undefined) code.emitAll([effectiveAddress(R0, address), op.cmpw(value, R0), op.bge(passed)]);
    slow(passed);
  });
  code.emit(store(4, value, address), STORES_VALUE);
}

/** Pops a frame. If one of `registers` points into it, the frame is put back, `move` runs, and the pop starts again. */
export function popChecking(
  code: Code,
  frame: Frame,
  registers: readonly number[],
  move: (register: number) => void,
): void {
  const retry = code.mark();
  popFromStack(code, frame);
  for (const register of registers) {
    testYounger(code, register, SP, () => {
      code.sized(frame, (bytes) => op.addi(SP, SP, -bytes));
      move(register);
      code.emit(op.b(retry));
    });
  }
}

export const softwareChecks: FrameChecks = {
  refresh(code, register, tag) {
    const done = label();
    code.during('check', () => code.emit(op.lwz(SECOND, -tag, register)));
    testMoved(code, SECOND, tag, () => {
      code.emit(tag === TAGS.pair ? op.lwz(register, PAIR.cdr - tag, register) : op.mr(register, SECOND), COUNTED);
      code.emit(op.b(done));
    });
    code.mark(done);
  },

  /** Where the load itself fetches the word that tells, or the copy's address, the test shares it. */
  load(code, width, result, address, tag) {
    const { base } = address;
    const offset = address.indexed || width !== 4 ? undefined : address.offset + tag;
    const isPair = tag === TAGS.pair;
    if (offset !== 0 && !(isPair && offset === PAIR.cdr)) {
      this.refresh(code, base, tag);
      return code.emit(load(width, result, address));
    }
    const retry = code.mark();
    const isCar = isPair && offset === PAIR.car;
    const first = offset !== 0 || (isCar && result === base) ? SECOND : result;
    if (offset !== 0) code.during('check', () => code.emit(op.lwz(first, -tag, base)));
    code.emit(load(width, offset === 0 ? first : result, address));
    testMoved(code, first, tag, () => {
      code.emit(isCar ? op.lwz(base, PAIR.cdr - tag, base) : op.mr(base, result), COUNTED);
      code.emit(op.b(retry));
    });
    if (offset === 0) code.during('check', () => code.move(result, first));
  },

  store(code, checked) {
    const { value, address, tag, site } = checked;
    storeChecking(code, checked, (passed) => {
      evict(code, value, site, 'store', REACH.HEAP);
      // The value may have led to the object that is being stored into.
      if (tag !== undefined) this.refresh(code, address.base, tag);
      code.emit(op.b(passed));
    });
  },

  guard(code, register, reach, site, reason) {
    testReach(code, register, reach, site, (passed) => {
      evict(code, register, site, reason, reach);
      code.emit(op.b(passed));
    });
  },

  compareIdentity(code, ...operands) {
    const [[a], [b]] = operands;
    const doubtful = operands.flatMap(([register, mayBeStale]) => (mayBeStale ? [register] : []));
    const compare = label();
    code.during('check', () => {
      const stub = code.aside(() => {
        code.emitAll([op.cmpw(a, b), op.beq(compare), op.mflr(HANDLER_LINK)]);
        for (const register of doubtful) {
          code.emitAll([op.mr(FIRST, register), op.bl(code.linkage.routine('%newest')), op.mr(register, FIRST)]);
        }
        code.emitAll([op.mtlr(HANDLER_LINK), op.b(compare)]);
      });
      code.emitAll([op['or.'](R0, doubtful[0], doubtful.at(-1)!), op.blt(stub)]);
    });
    code.mark(compare);
    code.emit(op.cmpw(a, b));
  },

  returnResult(code, frame) {
    popFromStack(code, frame);
    code.during('check', () => code.emit(op.cmpw(RESULT, SP)));
    code.emit(op.bgelr());
    code.during('eviction', () => {
      code.sized(frame, (bytes) => op.addi(FIRST, SP, -bytes));
      code.emit(op.b(code.linkage.routine('%evict-result')), { evicts: 'return' });
    });
  },

  returnPastLink(code) {
    restoreLink(code);
    code.during('check', () => code.emit(op.mr(FIRST, SP)));
    code.emit(op.lwz(SP, STACK_FRAME.link, SP));
    code.during('check', () => code.emit(op.cmpw(RESULT, SP)));
    code.emit(op.bgelr());
    code.during('eviction', () => code.emit(op.b(code.linkage.routine('%evict-result')), { evicts: 'return' }));
  },

  popArguments(code, registers, site) {
    popChecking(code, site.frame!, registers, (register) => evict(code, register, site, 'tail call', REACH.OLDER));
  },
};
