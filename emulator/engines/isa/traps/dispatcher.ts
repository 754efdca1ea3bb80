/** The code that joins translated chunks, and takes their traps. */
import { VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { ACTIVITIES, activityOf, TRAP_CAUSES } from '../../../../hdl/processor/architecture/traps.ts';
import {
  CAUSES_WITH_ADDRESS,
  CAUSES_WITH_REGISTER,
  type TrapCause,
} from '../../../../hdl/processor/architecture/traps.ts';
import { hasUnit, type Feature } from '../../../../hdl/processor/architecture/units.ts';
import { Evictor as ModelEvictor } from '../../../model/stack-cache/evictor.ts';
import { Marks } from '../../../model/stack-cache/marks.ts';
import { add, and, below, equal, isZero, sequence, sub, type Code } from '../../../wasm/code.ts';
import { encodeModule, type Entry } from '../../../wasm/module.ts';
import type { IsaEngine } from '../../isa.ts';
import { MAILBOX, type Arena } from '../arena.ts';
import { EXIT } from '../site.ts';
import { Copier, ending } from './copier.ts';
import { Evictor, IMPORTED } from './evictor.ts';
import { differ, Procedures, type Callee, type Procedure } from './procedure.ts';
import { Routines, type TrapCode } from './routines.ts';

const RAISED_BY: Readonly<Record<TrapCause, Feature>> = {
  forwarding: 'forwarding',
  eviction: 'tro',
  result: 'tro',
  overflow: 'stackLimit',
  underflow: 'underflow',
  capture: 'routines',
  throw: 'routines',
  heap: 'heapLimit',
};

/**
 * A function that goes from chunk to chunk of `table`, from the model's `pc`, until one gives up or the next has no
 * translation. If a routine meets a wild address, it throws as the model's would.
 */
export function dispatcher(isa: IsaEngine, table: WebAssembly.Table): () => undefined {
  const { arena, model } = isa;
  const procedures = new Procedures(IMPORTED);
  const handlers = defineHandlers(arena, procedures);
  // A chunk has the signature of `run`, which is about to take this position.
  const signature = procedures.functions.length;
  procedures.define('run', (p, start) => {
    const pc = p.let(start);
    p.while(and(below(pc, arena.parameters.memoryBytes), isZero(and(pc, 3))), () => {
      const slot = p.let(arena.slotAt(pc));
      p.returnIf(isZero(slot), pc);
      pc.set(sequence(pc, slot, (fn) => fn.callIndirect(signature)));
      const exit = p.let(arena.load('exit'));
      p.if(differ(exit, EXIT.running), () => {
        const heapPointer = p.let(arena.get(REGISTERS.heapPointer));
        p.do(arena.store('pc', pc));
        for (const [cause, handler] of handlers) {
          p.if(equal(exit, EXIT.trapped + TRAP_CAUSES.indexOf(cause)), () => {
            pc.set(handler(pc, arena.load('register'), arena.load('address')));
            countTrap(p, isa, cause, sub(arena.get(REGISTERS.heapPointer), heapPointer));
          });
        }
        p.returnIf(differ(arena.load('exit'), EXIT.running), pc);
      });
    });
    return pc;
  });

  const evictor = new ModelEvictor(model, new Marks(arena.marks));
  /** A wild address is blamed on the instruction that trapped. */
  const atTrap = (): ModelEvictor => {
    model.pc = arena.mailbox[MAILBOX.pc];
    return evictor;
  };
  const host = {
    read: (address: number) => atTrap().read(address),
    write: (address: number, value: number) => atTrap().write(address, value),
  };
  const module = new WebAssembly.Module(encodeModule(procedures.functions, true, IMPORTED));
  const { exports } = new WebAssembly.Instance(module, { env: { memory: arena.memory, table }, host });
  const run = exports.run as Entry;
  return () => void (model.pc = run(model.pc) >>> 0);
}

/** One for each trap that the machine can take. It takes the rest of a `TrapCode`. */
function defineHandlers(arena: Arena, procedures: Procedures): [TrapCause, Callee][] {
  const { units } = arena.parameters;
  const heap = new Evictor(arena, procedures);
  const causes = TRAP_CAUSES.filter((cause) => hasUnit(units, RAISED_BY[cause]));
  return causes.map((cause) => [
    cause,
    procedures.define(cause, (p, pc, register, address) => handle(p, arena, heap, { cause, pc, register, address })),
  ]);
}

/** The translation of `StackCache.handle`. It gives the address at which to go on. */
function handle(p: Procedure, arena: Arena, heap: Evictor, trap: TrapCode): Code {
  const { cause, pc, register, address } = trap;
  const { units } = arena.parameters;
  if (units.sequencer) return new Routines(p, arena, heap).run(trap);
  if (CAUSES_WITH_ADDRESS.includes(cause)) p.do(arena.store('dar', address));
  if (CAUSES_WITH_REGISTER.includes(cause)) {
    p.do(arena.store('trapRegister', register), arena.store('trapValue', arena.get(register)));
  }
  const copied = units.copier ? new Copier(p, arena, heap).run(trap) : undefined;
  return copied ?? ending(arena, pc, VECTORS[cause as keyof typeof VECTORS]);
}

/** Counts as `IsaEngine` does, and lets the dispatcher go on. */
function countTrap(p: Procedure, { arena, activities }: IsaEngine, cause: TrapCause, heapGrowth: Code): void {
  const activity = ACTIVITIES.indexOf(activityOf(cause));
  p.do(arena.store('activity', activity), arena.count('entries', activity, 1));
  if (activities.labelled) p.do(arena.count('heapBytes', activity, heapGrowth));
  p.do(arena.store('traps', add(arena.load('traps'), 1)), arena.store('left', sub(arena.load('left'), 1)));
  p.do(arena.store('exit', EXIT.running));
}
