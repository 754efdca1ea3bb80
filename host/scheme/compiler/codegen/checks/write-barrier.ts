/** The generational collector's write barrier. runtime/generational.scm has the heap's layout. */
import { MEMORY_MAP } from '../../../../../hdl/processor/architecture/memory-map.ts';
import { POINTER_BIT, WORD_BYTES } from '../../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import { label } from '../../../../assembler/program.ts';
import { GENERATION_WORDS } from '../../runtime-words.ts';
import { effectiveAddress, load, type Address } from '../addresses.ts';
import type { Code } from '../code.ts';
import { HANDLER_REGISTERS } from '../conventions.ts';

/** Between handlers, this register has the address of the nursery, which lies above all older objects. */
const { resume: NURSERY, statics: STATICS } = REGISTERS;
const [FIRST, SECOND] = HANDLER_REGISTERS;

/** Every minor collection scans this much of the statics, so assigning the first global variables needs no barrier. */
export const UNGUARDED_BYTES = 64 * WORD_BYTES;

const NEXT = GENERATION_WORDS.remembered - MEMORY_MAP.statics;

/**
 * Comes before a store, and remembers its address if an old object is about to point at a young one. It calls nothing,
 * so nothing moves. The stack counts as young, since what is evicted from it goes to the nursery.
 */
export function writeBarrier(code: Code, value: number, address: Address, mayBeOnStack: boolean): void {
  if (code.linkage.target.collector !== 'generational') return;
  if (address.base === STATICS && address.offset < UNGUARDED_BYTES) return;
  const [remember, done] = [label(), label()];
  code.during('check', () => {
    const young = code.aside(() => {
      if (address.base !== STATICS) code.emitAll([op.cmplw(address.base, NURSERY), op.bge(done)]);
      // A word that points into the nursery is remembered already.
      code.emitAll([load(4, FIRST, address), op['andi.'](SECOND, value, POINTER_BIT), op.beq(done)]);
      code.emitAll([op.cmpw(FIRST, NURSERY), op.blt(remember), op['andi.'](FIRST, FIRST, POINTER_BIT), op.bne(done)]);
      code.mark(remember);
      // A set that has reached the nursery takes no more, and the collector then looks everywhere.
      code.emitAll([op.lwz(SECOND, NEXT, STATICS), effectiveAddress(FIRST, address)]);
      code.emitAll([op.cmpw(SECOND, NURSERY), op.bge(done), op.stw(FIRST, 0, SECOND)]);
      code.emitAll([op.addi(SECOND, SECOND, WORD_BYTES), op.stw(SECOND, NEXT, STATICS), op.b(done)]);
    });
    code.emitAll([(mayBeOnStack ? op.cmplw : op.cmpw)(value, NURSERY), op.bge(young)]);
  });
  code.mark(done);
}
