/**
 * The barrier for a stack that is the youngest generation. It is emptied all at once, so nothing is ever stale and no
 * frame is ever popped. What remains is to notice a pointer into it that is stored outside it.
 */
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { effectiveAddress, store } from '../addresses.ts';
import { HANDLER_REGISTERS } from '../conventions.ts';
import type { Barrier } from './checks.ts';
import { testYounger } from './software.ts';

const { stackBase: BASE, scratch: R0 } = REGISTERS;

export const rememberingBarrier: Barrier = {
  store(code, { value, address, site }) {
    code.emit(store(4, value, address));
    testYounger(code, value, BASE, (passed) => {
      const [where] = HANDLER_REGISTERS;
      code.emitAll([effectiveAddress(where, address), op['mr.'](R0, where), op.blt(passed)]);
      code.callHandler(code.linkage.routine('%remember'), site, 'store');
      code.emit(op.b(passed));
    });
  },

  guard(code, register, _, site, reason) {
    testYounger(code, register, BASE, (passed) => {
      code.callHandler(code.linkage.routine('%overflow'), site, reason);
      code.emit(op.b(passed));
    });
  },
};
