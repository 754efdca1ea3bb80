import { WasmFunction } from '../../../wasm/function.ts';
import { emitStatements } from '../emit-cycle.ts';
import { type Frame, typeOf } from '../emit-value.ts';
import { mergeMoves } from './moves.ts';
import { baseFor } from './shape.ts';
import type { Routine } from './share.ts';

/** The parameters: the byte addresses of the first row, and of the one after the last. */
const [ROW, END] = [0, 1];

export function routineFunction(name: string, { body, bases, columns }: Routine, withListing: boolean): WasmFunction {
  const fn = new WasmFunction({ name, params: ['i32', 'i32'], results: [] }, withListing);
  const loadColumn = (index: number): WasmFunction => fn.get(ROW).memory('i32.load', 4 * index);
  fn.begin('loop');
  const locals = new Map<number, number>();
  for (const [index, column] of columns.entries()) {
    if (typeof column !== 'number') continue;
    locals.set(column, fn.local('i32'));
    loadColumn(index).set(locals.get(column)!);
  }
  const frame: Frame = {
    repeats: true,
    locate(address) {
      const base = bases[baseFor(bases, address)];
      if (locals.has(base)) fn.get(locals.get(base)!);
      else fn.const('i32', 0);
      return 4 * (locals.has(base) ? address - base : address);
    },
    pushVarying(constant) {
      if (!columns.includes(constant)) return undefined;
      loadColumn(columns.indexOf(constant));
      return typeOf(constant) === 'i64' ? fn.op('i64.extend_i32_u') : fn;
    },
  };
  emitStatements(fn, mergeMoves(body), frame);
  fn.get(ROW).const('i32', 4 * columns.length);
  return fn.op('i32.add').indexed('local.tee', ROW).get(END).op('i32.lt_u').indexed('br_if', 0).op('end');
}
