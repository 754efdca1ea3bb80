/** A program's registers, wherever its engine has stopped. Reading them takes no cycle. */
import { XER_BITS } from '../../hdl/processor/architecture/special-registers.ts';
import { hasCoprocessor } from '../../hdl/processor/architecture/units.ts';
import { Kind } from '../../hdl/processor/core/stages.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { MEMORIES, SIGNALS, STATE } from '../../hdl/processor/system/signals.ts';
import { CR, CTR, LR, STATE_WORDS, XER } from '../model/processor.ts';
import type { Checkpoint } from './checkpoint.ts';
import type { Engine } from './engine.ts';
import type { IsaEngine } from './isa.ts';
import type { BoardSimulation } from './rtl/simulation.ts';

/** As they are before the instruction at `pc`. In the midst of an instruction or a routine, as far as that has come. */
export interface Registers extends Pick<Checkpoint, 'state' | 'special'> {
  readonly pc: number;
}

const { fetch, decode, execute, memory, writeBack } = SIGNALS.stages;
const PIPELINE = [memory, execute, decode];

/** In these cycles, unless the memory stage is at work, the core waits for the host or for a trap's routine. */
const WAITING: readonly unknown[] = ['systemCall', 'trap', 'microcode', 'dataCache'];

const SPECIAL_NAMES = Object.keys({ ...STATE.coprocessor, ...STATE.interrupt });

/** Without interrupts, the registers that tell of one always read zero. */
function specialPaths({ units }: SystemParameters): Partial<Record<string, string>> {
  return hasCoprocessor(units) ? { ...STATE.coprocessor, ...(!units.sequencer && STATE.interrupt) } : {};
}

/** What `registersOf` reads beyond `hostPaths`, for a simulator that must know in advance. */
export function registerPaths(parameters: SystemParameters): string[] {
  return [
    ...[SIGNALS.kind, fetch.pc, ...PIPELINE.flatMap(({ valid, pc }) => [valid, pc])],
    ...[SIGNALS.registerWrite, STATE.specials, STATE.xer, specialPaths(parameters)].flatMap(Object.values),
  ];
}

/** The model behind an engine that has no board. */
export function modelOf(engine: Engine & { readonly isa?: IsaEngine }): IsaEngine {
  return engine.isa ?? (engine as IsaEngine);
}

/** A copy, which does not follow the engine as it runs on. */
export function registersOf(
  engine: Engine & { readonly bench?: BoardSimulation },
  parameters: SystemParameters,
): Registers {
  if (engine.bench) return boardRegisters(engine.bench, parameters);
  const { model, coprocessor } = modelOf(engine);
  return { pc: model.pc, state: model.state.slice(), special: coprocessor && { ...coprocessor.special } };
}

/** An instruction commits in the memory stage, so the state is that before the oldest one that has not left it. */
function boardRegisters(bench: BoardSimulation, parameters: SystemParameters): Registers {
  const peek = (path: string): number => bench.peek(path);
  const { words } = bench.memory(MEMORIES.registers);
  const state = Int32Array.from({ length: STATE_WORDS }, (_, number) => (number < CR ? words[number] : 0));
  // The guard stops an instruction a cycle late, but before it has written its register.
  const faulted = parameters.guarded && peek(SIGNALS.guard.faulted);
  const { valid, register, value } = SIGNALS.registerWrite;
  if (peek(valid) && !faulted) state[peek(register)] = peek(value);
  const { cr, lr, ctr } = STATE.specials;
  [state[CR], state[LR], state[CTR]] = [cr, lr, ctr].map(peek);
  state[XER] = peek(STATE.xer.byteCount);
  for (const flag of ['so', 'ov', 'ca'] as const) state[XER] |= peek(STATE.xer[flag]) * XER_BITS[flag];

  const waits = faulted || (!peek(memory.valid) && WAITING.includes(Kind.decode(peek(SIGNALS.kind))));
  const stage = waits ? writeBack : (PIPELINE.find(({ valid }) => peek(valid)) ?? fetch);
  const paths = specialPaths(parameters);
  const special = SPECIAL_NAMES.map((name) => [name, paths[name] ? peek(paths[name]) : 0]);
  return {
    pc: peek(stage.pc),
    state,
    special: hasCoprocessor(parameters.units) ? Object.fromEntries(special) : undefined,
  };
}

/** The place in `state` of each register but `pc` and the coprocessor's. */
export const STATE_PLACES: Readonly<Record<string, number>> = {
  ...Object.fromEntries(Array.from({ length: CR }, (_, number) => [`r${number}`, number])),
  ...{ cr: CR, lr: LR, ctr: CTR, xer: XER },
};

/** Unsigned, by the names that gdb has for them. */
export function byName({ pc, state, special }: Registers): Record<string, number> {
  const own = Object.entries(STATE_PLACES).map(([name, place]) => [name, state[place] >>> 0]);
  return { ...Object.fromEntries(own), pc, ...special };
}
