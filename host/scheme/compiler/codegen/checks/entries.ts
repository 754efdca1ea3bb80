/**
 * The check that incremental eviction adds: whether the youngest pointer in the entry table leads to a place that is
 * about to be given up. Its handler never collects, so it needs no site. runtime/entries.scm keeps the table.
 */
import { STACK_FRAME } from '../../../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP } from '../../../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { label } from '../../../../assembler/program.ts';
import { ENTRY_TABLE } from '../../runtime-words.ts';
import type { EvictionReason } from '../../program-info.ts';
import type { Code } from '../code.ts';
import { HANDLER_REGISTERS, SECOND_SCRATCH } from '../conventions.ts';
import type { Frame } from '../frame.ts';

const { stack: SP, statics: STATICS } = REGISTERS;
const [BOUND] = HANDLER_REGISTERS;

/** No value of the program's is ever in this register, so the interrupt's handler can tell this check by it. */
export const YOUNGEST_ENTRY = SECOND_SCRATCH;

/** For the places in a frame that are beyond `reach`. */
export function vacate(code: Code, frame: Frame, reach: number, evicts: EvictionReason): void {
  code.during('check', () => {
    loadYoungest(code);
    if (code.linkage.target.tro === 'hardware') {
      return code.sized(frame, (bytes) => op.guard(YOUNGEST_ENTRY, bytes - reach, SP), { evicts });
    }
    code.sized(frame, (bytes) => op.addi(BOUND, SP, bytes - reach));
    testInSoftware(code, evicts);
  });
}

/** For all the frames that one of size 0 stands for. */
export function vacateKeptFrames(code: Code): void {
  code.during('check', () => {
    code.emit(op.lwz(BOUND, STACK_FRAME.link, SP));
    loadYoungest(code);
    if (code.linkage.target.tro === 'hardware') code.emit(op.guard(YOUNGEST_ENTRY, 0, BOUND), { evicts: 'return' });
    else testInSoftware(code, 'return');
  });
}

function loadYoungest(code: Code): void {
  code.emit(op.lwz(YOUNGEST_ENTRY, ENTRY_TABLE.youngest - MEMORY_MAP.statics, STATICS));
}

function testInSoftware(code: Code, evicts: EvictionReason): void {
  const done = label();
  const stub = code.aside(() =>
    code.during('eviction', () => {
      code.emit(op.bl(code.linkage.routine('%vacate')), { evicts });
      code.emit(op.b(done));
    }),
  );
  code.emitAll([op.cmpw(YOUNGEST_ENTRY, BOUND), op.blt(stub)]);
  code.mark(done);
}
