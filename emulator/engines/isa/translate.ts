/** Turns the instructions of a chunk that have been visited into one WebAssembly function. */
import { rowIndex } from '../../../hdl/processor/architecture/decoding.ts';
import { ROWS } from '../../../hdl/processor/architecture/encoding.ts';
import { hasUnit } from '../../../hdl/processor/architecture/units.ts';
import { add, and, apply, below, branch, branchIf, equal, get, isZero, less } from '../../wasm/code.ts';
import { sequence, set, shl, shr, sub, when, type Code, type Label } from '../../wasm/code.ts';
import { WasmFunction } from '../../wasm/function.ts';
import type { IsaEngine } from '../isa.ts';
import { ACCESSES } from './accesses.ts';
import { CHUNK_LENGTH } from './arena.ts';
import { COMPUTATION } from './computation.ts';
import { CONTROL } from './control.ts';
import { VISIT } from './profile.ts';
import { EXIT, LOCALS, Site, STOP, type Chunk, type Translate } from './site.ts';

/** An instruction with no row here is left to the interpreter, so a new one needs none. */
const TRANSLATIONS: Partial<Record<string, Translate>> = { ...COMPUTATION, ...ACCESSES, ...CONTROL };

/** A chunk takes the address of an instruction, and returns that of the first one not done. */
const SIGNATURE = { name: 'run', params: ['i32'], results: ['i32'] } as const;

const [pc, left, stop] = [get(LOCALS.pc), get(LOCALS.left), get(LOCALS.stop)];

export function translateChunk(isa: IsaEngine, start: number, visits: Uint8Array): WasmFunction {
  const { parameters, arena, activities } = isa;
  const fn = new WasmFunction(SIGNATURE);
  while (fn.locals.length + 1 < Object.keys(LOCALS).length) fn.local('i32');
  const emit = (...parts: Code[]): void => sequence(...parts)(fn);
  emit(set(LOCALS.left, arena.load('left')), set(LOCALS.activity, arena.load('activity')));
  const [leave, stopping, dispatch] = [fn.begin('block').depth, fn.begin('block').depth, fn.begin('loop').depth];
  const entries = [...visits.keys()].filter((index) => visits[index] === VISIT.entered);
  const labels = new Map(entries.map((index, i) => [index, dispatch + entries.length - i]));
  const chunk: Chunk = { parameters, arena, labelled: activities.labelled, start, dispatch, stopping, labels };

  // Only this place checks the budget, so it must suffice for the rest of the chunk.
  emit(set(LOCALS.stop, shr(sub(pc, start), 2)), branchIf(isZero(below(stop, CHUNK_LENGTH)), leave));
  emit(set(LOCALS.left, add(left, stop)), branchIf(less(left, CHUNK_LENGTH), stopping));
  entries.forEach(() => fn.begin('block'));
  emit(search([...labels]), branch(stopping));

  for (const [index, visit] of visits.entries()) {
    if (labels.has(index)) emit(apply('end'));
    if (visit !== VISIT.none) emit(translateInstruction(isa, chunk, index));
    else if (visits[index - 1]) emit(set(LOCALS.stop, (EXIT.deferred << STOP.exitShift) | index), branch(stopping));
  }
  emit(set(LOCALS.left, sub(left, CHUNK_LENGTH)), set(LOCALS.pc, start + 4 * CHUNK_LENGTH), branch(leave));
  emit(apply('end'), apply('end'));

  const index = and(stop, CHUNK_LENGTH - 1);
  emit(set(LOCALS.left, sub(left, index)), set(LOCALS.pc, add(shl(index, 2), start)));
  emit(arena.store('exit', and(shr(stop, STOP.exitShift), STOP.exitMask)));
  emit(arena.store('register', shr(stop, STOP.registerShift)), arena.store('address', get(LOCALS.address)));
  emit(apply('end'), arena.store('left', left), arena.store('activity', get(LOCALS.activity)), pc);
  return fn;
}

/** Goes to the entry whose index is in the local `stop`, if there is one. */
function search(entries: readonly [index: number, label: Label][]): Code {
  if (entries.length <= 2) return sequence(...entries.map(([index, label]) => branchIf(equal(stop, index), label)));
  const half = entries.length >> 1;
  return when(below(stop, entries[half][0]), search(entries.slice(0, half)), search(entries.slice(half)));
}

function translateInstruction({ parameters, arena, activities }: IsaEngine, chunk: Chunk, index: number): Code {
  const address = chunk.start + 4 * index;
  const word = arena.words[address / 4] | 0;
  const site = new Site(chunk, index, activities.labelAt(address));
  const row = ROWS.at(rowIndex(word));
  const isLegal = row && (!row.unit || hasUnit(parameters.units, row.unit));
  const code = isLegal ? TRANSLATIONS[row.mnemonic]?.(site, word) : undefined;
  return sequence(code ?? site.deferIf(1), site.retire());
}
