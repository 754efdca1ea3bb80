/**
 * Software checks for a program whose objects are placed so that few escape. A check that fails empties the whole stack
 * cache, as a collection does. That leaves no stale pointer, so loads, stores and `eq?` need not look for one.
 */
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import type { EvictionReason } from '../../program-info.ts';
import { load } from '../addresses.ts';
import type { Code } from '../code.ts';
import { registerMask, type Site } from '../frame.ts';
import type { FrameChecks } from './checks.ts';
import { popChecking, storeChecking, testReach } from './software.ts';

const RESULT = REGISTERS.result;

function flush(code: Code, site: Site, reason: EvictionReason): void {
  code.during('eviction', () => code.callHandler(code.linkage.routine('%evict-all'), site, reason));
}

export const flushingChecks: FrameChecks = {
  refresh() {},

  load(code, width, result, address) {
    code.emit(load(width, result, address));
  },

  store(code, checked) {
    storeChecking(code, checked, (passed) => {
      flush(code, checked.site, 'store');
      code.emit(op.b(passed));
    });
  },

  guard(code, register, reach, site, reason) {
    testReach(code, register, reach, site, (passed) => {
      flush(code, site, reason);
      code.emit(op.b(passed));
    });
  },

  compareIdentity(code, [a], [b]) {
    code.emit(op.cmpw(a, b));
  },

  returnResult(code, frame) {
    const site = { frame, slots: [], registers: registerMask([RESULT]) };
    popChecking(code, frame, [RESULT], () => flush(code, site, 'return'));
    code.emit(op.blr());
  },

  returnPastLink() {
    throw new Error('a result that `contcall` keeps must not be flushed');
  },

  popArguments(code, registers, site) {
    popChecking(code, site.frame!, registers, () => flush(code, site, 'tail call'));
  },
};
