/**
 * Software checks for a program whose objects are placed so that few escape. A check that fails empties the whole stack
 * cache, as a collection does. That leaves no stale pointer, so loads, stores and `eq?` need not look for one.
 */
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import type { Label } from '../../../../assembler/program.ts';
import type { EvictionReason } from '../../program-info.ts';
import { effectiveAddress, load, store } from '../addresses.ts';
import { STORES_VALUE, type Code } from '../code.ts';
import { registerMask, type Site } from '../frame.ts';
import { popFromStack } from '../sequences/stack-frames.ts';
import type { FrameChecks } from './checks.ts';
import { testReach, testYounger } from './software.ts';

const { scratch: R0, stack: SP, stackBase: BASE, result: RESULT } = REGISTERS;

function flush(code: Code, site: Site, reason: EvictionReason, next: Label): void {
  code.during('eviction', () => code.callHandler(code.linkage.routine('%evict-all'), site, reason));
  code.emit(op.b(next));
}

function popChecking(code: Code, registers: readonly number[], site: Site, reason: EvictionReason): void {
  const frame = site.frame!;
  const retry = code.mark();
  popFromStack(code, frame);
  for (const register of registers) {
    testYounger(code, register, SP, () => {
      code.sized(frame, (bytes) => op.addi(SP, SP, -bytes));
      flush(code, site, reason, retry);
    });
  }
}

export const flushingChecks: FrameChecks = {
  refresh() {},

  load(code, width, result, address) {
    code.emit(load(width, result, address));
  },

  store(code, { value, address, tag, site }) {
    testYounger(code, value, BASE, (passed) => {
      if (tag !== undefined) code.emitAll([effectiveAddress(R0, address), op.cmpw(value, R0), op.bge(passed)]);
      flush(code, site, 'store', passed);
    });
    code.emit(store(4, value, address), STORES_VALUE);
  },

  guard(code, register, reach, site, reason) {
    testReach(code, register, reach, site, (passed) => flush(code, site, reason, passed));
  },

  compareIdentity(code, [a], [b]) {
    code.emit(op.cmpw(a, b));
  },

  returnResult(code, frame) {
    popChecking(code, [RESULT], { frame, slots: [], registers: registerMask([RESULT]) }, 'return');
    code.emit(op.blr());
  },

  returnPastLink() {
    throw new Error('a result that `contcall` keeps must not be flushed');
  },

  popArguments(code, registers, site) {
    popChecking(code, registers, site, 'tail call');
  },
};
