/** Turns a chunk of PowerPC code into a WebAssembly function that can be entered at any of its instructions. */
import { rowIndex } from '../../../hdl/processor/architecture/decoding.ts';
import { ROWS } from '../../../hdl/processor/architecture/encoding.ts';
import { hasUnit } from '../../../hdl/processor/architecture/units.ts';
import { add, and, apply, below, branch, branchIf, get, isZero, less } from '../../wasm/code.ts';
import { sequence, set, shl, shr, sub, type Code } from '../../wasm/code.ts';
import { WasmFunction } from '../../wasm/function.ts';
import type { IsaEngine } from '../isa.ts';
import { ACCESSES } from './accesses.ts';
import { CHUNK_LENGTH } from './arena.ts';
import { COMPUTATION } from './computation.ts';
import { CONTROL } from './control.ts';
import { EXIT, LOCALS, Site, type Chunk, type Translate } from './site.ts';

/** An instruction with no row here is left to the interpreter, so a new one needs none. */
const TRANSLATIONS: Partial<Record<string, Translate>> = { ...COMPUTATION, ...ACCESSES, ...CONTROL };

/** A chunk takes the address of an instruction, and returns that of the first one not done. */
const SIGNATURE = { name: 'run', params: ['i32'], results: ['i32'] } as const;

const [pc, left, exit] = [get(LOCALS.pc), get(LOCALS.left), get(LOCALS.exit)];

export function translateChunk({ parameters, arena, activities }: IsaEngine, start: number): WasmFunction {
  const fn = new WasmFunction(SIGNATURE);
  while (fn.locals.length + 1 < Object.keys(LOCALS).length) fn.local('i32');
  const emit = (...parts: Code[]): void => sequence(...parts)(fn);
  emit(set(LOCALS.left, arena.load('left')), set(LOCALS.activity, arena.load('activity')));

  const [leave, stop, dispatch] = [fn.begin('block').depth, fn.begin('block').depth, fn.begin('loop').depth];
  const labelOf = (index: number): number => dispatch + CHUNK_LENGTH - index;
  const chunk: Chunk = { parameters, arena, labelled: activities.labelled, start, dispatch, stop, labelOf };
  const indices = Array.from({ length: CHUNK_LENGTH }, (_, index) => index);

  // Only this place checks the budget, so it must suffice for the rest of the chunk.
  emit(set(LOCALS.exit, shr(sub(pc, start), 2)), branchIf(isZero(below(exit, CHUNK_LENGTH)), leave));
  emit(set(LOCALS.left, add(left, exit)), branchIf(less(left, CHUNK_LENGTH), stop));
  indices.forEach(() => fn.begin('block'));
  fn.get(LOCALS.exit).branchTable(indices, 0);
  for (const index of indices) {
    const address = start + 4 * index;
    const word = arena.words[address / 4] | 0;
    const site = new Site(chunk, index, activities.labelAt(address));
    const row = ROWS.at(rowIndex(word));
    const isLegal = row && (!row.unit || hasUnit(parameters.units, row.unit));
    const code = isLegal ? TRANSLATIONS[row.mnemonic]?.(site, word) : undefined;
    emit(apply('end'), code ?? site.deferIf(1), site.retire());
  }
  emit(set(LOCALS.left, sub(left, CHUNK_LENGTH)), set(LOCALS.pc, start + 4 * CHUNK_LENGTH), branch(leave));
  emit(apply('end'), apply('end'));

  const index = and(exit, (1 << EXIT.causeShift) - 1);
  emit(set(LOCALS.left, sub(left, index)), set(LOCALS.pc, add(shl(index, 2), start)));
  emit(arena.store('exit', exit), arena.store('address', get(LOCALS.address)), apply('end'));
  emit(arena.store('left', left), arena.store('activity', get(LOCALS.activity)), pc);
  return fn;
}
