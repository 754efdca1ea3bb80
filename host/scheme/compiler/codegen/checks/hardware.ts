/** The coprocessor's checks: the instruction that does the work also makes the test. See docs/coprocessor.md. */
import { STACK_FRAME } from '../../../../../hdl/processor/architecture/frames.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { REACH } from '../../flow/flow.ts';
import { restoreLink } from '../sequences/stack-frames.ts';
import { checkedStore, load } from '../addresses.ts';
import { STORES_VALUE, type Notes } from '../code.ts';
import { SECOND_SCRATCH } from '../conventions.ts';
import { RETURNING } from '../frame.ts';
import type { FrameChecks } from './checks.ts';

const { stack: SP, result: RESULT } = REGISTERS;

const RETURN: Notes = { siteAfter: RETURNING, evicts: 'return' };

export const hardwareChecks: FrameChecks = {
  refresh() {},

  load(code, width, result, address) {
    code.emit(load(width, result, address));
  },

  store(code, { value, address, site }) {
    code.emit(checkedStore(value, address), { ...STORES_VALUE, site, evicts: 'store' });
  },

  guard(code, register, reach, site, evicts) {
    // Every stack pointer is younger than the statics.
    if (reach === REACH.HEAP) code.emit(op.guard(register, 0, REGISTERS.statics), { site, evicts });
    else code.sized(site.frame!, (bytes) => op.guard(register, bytes - reach, SP), { site, evicts });
  },

  compareIdentity(code, [a], [b]) {
    code.emit(op.cmpid(0, a, b));
  },

  returnResult(code, frame) {
    restoreLink(code);
    code.sized(frame, (bytes) => op.popr(RESULT, bytes, SP), RETURN);
    code.emit(op.blr());
  },

  returnPastLink(code) {
    code.emit(op.lwz(SECOND_SCRATCH, STACK_FRAME.link, SP));
    restoreLink(code);
    code.emit(op.popr(RESULT, 0, SECOND_SCRATCH), RETURN);
    code.emit(op.blr());
  },

  popArguments(code, [last, ...others], site) {
    for (const register of others) this.guard(code, register, REACH.OLDER, site, 'tail call');
    restoreLink(code);
    code.sized(site.frame!, (bytes) => op.pop(last, bytes, SP), { site, evicts: 'tail call' });
  },
};
