import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { XER_BITS } from '../../../hdl/processor/architecture/special-registers.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { MEMORIES, SIGNALS, STATE } from '../../../hdl/processor/system/signals.ts';
import { CR, CTR, LR, XER } from '../../model/processor.ts';
import type { TestBench } from '../../simulator/index.ts';
import { copyUsedPages, type Checkpoint } from '../checkpoint.ts';

/** Gives a checkpoint's state to a board that has not yet been clocked. Its caches, pipeline and counters stay empty. */
export function preset(bench: TestBench, parameters: SystemParameters, checkpoint: Checkpoint): void {
  const { units, memoryBytes, stackMemory } = parameters;
  const { words } = checkpoint;
  const inMain = stackMemory === 'ram' ? memoryBytes / 4 : words.length;
  copyUsedPages(words.subarray(0, inMain), bench.memory(MEMORIES.main).words);
  if (stackMemory === 'ram') bench.memory(MEMORIES.stack).words.set(words.subarray(inMain));
  if (units.forwarding) bench.memory(STATE.marks).words.set(checkpoint.marks);
  bench.poke(STATE.timeBase, checkpoint.timeBase);
  bench.poke(SIGNALS.previousActivity, checkpoint.activity);
  presetRegisters(bench, parameters, checkpoint);
}

/** Writes the program's registers, and the copies of them that the board keeps. */
export function presetRegisters(
  bench: TestBench,
  { units }: SystemParameters,
  { state, special }: Pick<Checkpoint, 'state' | 'special'>,
): void {
  const poke = (path: string, value: number): void => bench.poke(path, value >>> 0);
  bench.memory(MEMORIES.registers).words.set(state.subarray(0, CR));
  poke(STATE.specials.cr, state[CR]);
  poke(STATE.specials.lr, state[LR]);
  poke(STATE.specials.ctr, state[CTR]);
  for (const flag of ['so', 'ov', 'ca'] as const) poke(STATE.xer[flag], Number((state[XER] & XER_BITS[flag]) !== 0));
  poke(STATE.xer.byteCount, state[XER] & XER_BITS.byteCount);

  for (const path of STATE.monitorHeapPointers) poke(path, state[REGISTERS.heapPointer]);
  if (!special) return;
  const pokeAll = <Name extends string>(paths: Record<Name, string>, value: (name: Name) => number): void => {
    for (const name of Object.keys(paths) as Name[]) poke(paths[name], value(name));
  };
  pokeAll(STATE.coprocessor, (name) => special[name]);
  if (units.heapLimit || units.copier) pokeAll(STATE.shadows, (name) => state[REGISTERS[name]]);
  if (units.sequencer) pokeAll(STATE.sequencerShadows, (name) => state[REGISTERS[name]]);
  else pokeAll(STATE.interrupt, (name) => special[name]);
}
