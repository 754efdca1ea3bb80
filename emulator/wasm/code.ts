/** WebAssembly as nested expressions, for code that is written by hand. A bare number is an `i32` constant. */
import type { WasmFunction } from './function.ts';
import type { memoryOpcodes, plainOpcodes, vectorOpcodes } from './opcodes.ts';

export type Code = number | ((fn: WasmFunction) => unknown);

/** The nesting depth just inside a block or loop. */
export type Label = number;

export function sequence(...parts: readonly Code[]): (fn: WasmFunction) => void {
  return (fn) => {
    for (const part of parts) {
      if (typeof part === 'number') fn.const('i32', part);
      else part(fn);
    }
  };
}

export const NOTHING: Code = sequence();

export function apply(name: keyof typeof plainOpcodes, ...operands: readonly Code[]): Code {
  return sequence(...operands, (fn) => fn.op(name));
}

export function vector(name: keyof typeof vectorOpcodes, ...operands: readonly Code[]): Code {
  return sequence(...operands, (fn) => fn.vector(name));
}

/** Calls the module's function at position `index`. */
export function call(index: number, ...operands: readonly Code[]): Code {
  return sequence(...operands, (fn) => fn.indexed('call', index));
}

function binary(name: keyof typeof plainOpcodes): (x: Code, y: Code) => Code {
  return (x, y) => apply(name, x, y);
}

export const add = binary('i32.add');
export const sub = binary('i32.sub');
export const and = binary('i32.and');
export const or = binary('i32.or');
export const xor = binary('i32.xor');
export const shl = binary('i32.shl');
export const shr = binary('i32.shr_u');
export const equal = binary('i32.eq');
export const below = binary('i32.lt_u');
export const less = binary('i32.lt_s');
export const invert = (x: Code): Code => xor(x, -1);
export const isZero = (x: Code): Code => apply('i32.eqz', x);
export const choose = (condition: Code, x: Code, y: Code): Code => apply('select', x, y, condition);

export function get(local: number): Code {
  return (fn) => fn.get(local);
}

export function set(local: number, value: Code): Code {
  return sequence(value, (fn) => fn.set(local));
}

/** A load, given its address, or a store, given its address and value. */
export function access(name: keyof typeof memoryOpcodes, offset: number, ...operands: readonly Code[]): Code {
  return sequence(...operands, (fn) => fn.memory(name, offset));
}

export function when(condition: Code, body: Code, otherwise?: Code): Code {
  const rest = otherwise === undefined ? NOTHING : sequence(apply('else'), otherwise);
  return sequence(condition, (fn) => fn.begin('if'), body, rest, apply('end'));
}

/** Does `body`, and again for as long as `condition` then holds. */
export function repeat(body: Code, condition: Code): Code {
  return (fn) => sequence(body, branchIf(condition, fn.begin('loop').depth), apply('end'))(fn);
}

export function branch(label: Label): Code {
  return (fn) => fn.indexed('br', fn.depth - label);
}

export function branchIf(condition: Code, label: Label): Code {
  return sequence(condition, (fn) => fn.indexed('br_if', fn.depth - label));
}
