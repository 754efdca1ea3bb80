/** The few routines in assembly language: the vectors, the start, and what needs a register by its number. */
import { MEMORY_MAP, VECTOR_BYTES, VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { PAIR, POINTER_BIT, TAG_MASK } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { SPECIAL_REGISTERS } from '../../../../hdl/processor/architecture/special-registers.ts';
import { activityOf, LABEL, type Activity } from '../../../../hdl/processor/architecture/traps.ts';
import { loadConstant, op } from '../../../assembler/mnemonics.ts';
import { ha, label, lo, type Label } from '../../../assembler/program.ts';
import { COUNTED, type Code } from '../codegen/code.ts';
import { HANDLER_LINK, HANDLER_REGISTERS, PROGRAM_REGISTERS } from '../codegen/conventions.ts';
import { RETURNING } from '../codegen/frame.ts';
import { STRATEGIES } from '../strategies/index.ts';
import type { Target } from '../target.ts';
import { emitContcall } from './contcall.ts';
import type { HeapLayout } from './heap.ts';
import { textPadding } from './layout-seed.ts';
import { RUNTIME_WORDS } from '../runtime-words.ts';

const [FIRST, SECOND] = HANDLER_REGISTERS;
const { trapRegister, trapValue } = SPECIAL_REGISTERS;

type Vector = keyof typeof VECTORS;

/** The routine behind each vector that the target can reach. */
export function vectorHandlers(target: Target): Partial<Record<Vector, string>> {
  const { strategy, alloc, overflow, tro, underflow, heapLimit, handlers } = target;
  const { checks } = STRATEGIES[strategy];
  const interrupts = handlers !== 'microcode';
  const hardwired = handlers === 'hardwired';
  const eviction = interrupts && tro === 'hardware' && alloc === 'lazy';
  return {
    ...(underflow === 'software'
      ? checks.includes('underflow') && { bottom: '%refill' }
      : handlers === 'software' && { underflow: '%refill' }),
    ...((eviction || !interrupts) && { collect: '%collect-and-resume' }),
    ...(eviction && {
      eviction: '%eviction-interrupt',
      result: '%result-interrupt',
      forwarding: 'forwarding-interrupt',
    }),
    ...(interrupts && overflow === 'hardware' && { overflow: hardwired ? '%after-spill' : '%overflow-interrupt' }),
    ...(hardwired && { scan: '%after-copy' }),
    ...(heapLimit === 'hardware' && { heap: '%heap-interrupt' }),
  };
}

function activityAt(vector: Vector): Activity | 'inherited' {
  if (vector === 'collect' || vector === 'heap') return 'collection';
  return vector === 'scan' ? 'inherited' : vector === 'bottom' ? 'underflow' : activityOf(vector);
}

export function emitVectors(code: Code, layoutSeed: number): void {
  const handlers = vectorHandlers(code.linkage.target);
  // Only a machine with a copier or a heap limit has the last two.
  const names = (Object.keys(VECTORS) as Vector[]).slice(0, handlers.scan || handlers.heap ? undefined : -2);
  for (const name of names) {
    const handler = handlers[name];
    code.mark(label(`${name}-vector`));
    if (handler)
      code.during(activityAt(name), () =>
        code.emit(op.b(code.linkage.routine(handler)), name === 'bottom' ? COUNTED : undefined),
      );
    for (let size = handler ? 4 : 0; size < VECTOR_BYTES; size += 4) code.emit(op.trap());
  }
  for (let left = textPadding(layoutSeed); left > 0; left--) code.emit(op.trap());
}

export function emitStart(code: Code, program: Label, heap: HeapLayout): void {
  code.emit(op.lis(REGISTERS.statics, MEMORY_MAP.statics >> 16));
  code.emit(op.stw(REGISTERS.stack, RUNTIME_WORDS.processStack - MEMORY_MAP.statics, REGISTERS.statics));
  for (const part of loadConstant(REGISTERS.heapPointer, heap.start)) code.emit(part, { flags: LABEL.startsHeap });
  code.load(REGISTERS.heapLimit, heap.start + heap.usable);
  code.load(REGISTERS.continuation, 0);
  code.load(HANDLER_LINK, VECTORS.bottom);
  if (code.linkage.target.collector === 'generational') code.emit(op.bl(code.linkage.routine('%start-generations')));
  code.emitAll([op.bl(code.linkage.routine('%boot')), op.mtlr(HANDLER_LINK), op.b(program)]);
}

export const ROUTINES: Readonly<Record<string, (code: Code) => void>> = {
  /** A place for the collector to resume a return. */
  return(code) {
    code.during('collection', () => code.emit(op.blr(), { site: RETURNING }));
  },

  contcall: emitContcall,

  /** It can interrupt any load or store, so it must keep even r0. */
  'forwarding-interrupt'(code) {
    const done = label();
    code.during('forwarding', () => {
      code.emitAll([op.mfspr(FIRST, trapValue.number), op['andi.'](SECOND, FIRST, TAG_MASK - POINTER_BIT)]);
      code.emitAll([
        op.clrrwi(SECOND, FIRST, 3),
        op.lwz(FIRST, 0, SECOND),
        op.bne(done),
        op.lwz(FIRST, PAIR.cdr, SECOND),
      ]);
      code.mark(done);
      setTrapRegister(code);
    });
  },

  /** Ends an eviction interrupt: its argument goes in the register that trapped. */
  'resume-with-copy'(code) {
    code.during('eviction', () => setTrapRegister(code));
  },
};

function setTrapRegister(code: Code): void {
  const table = label();
  const bias = -8 * PROGRAM_REGISTERS[0];
  code.emitAll([op.mfspr(SECOND, trapRegister.number), op.slwi(SECOND, SECOND, 3)]);
  code.emitAll([op.addis(SECOND, SECOND, ha(table, bias)), op.addi(SECOND, SECOND, lo(table, bias))]);
  code.emitAll([op.mtctr(SECOND), op.bctr()]);
  code.mark(table);
  for (const register of PROGRAM_REGISTERS) code.emitAll([op.mr(register, FIRST), op.rfi()]);
}
