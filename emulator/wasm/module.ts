import { setFlagsFromString } from 'node:v8';
import type { Signature, WasmFunction } from './function.ts';
import { pushUnsigned } from './leb128.ts';
import { plainOpcodes, type ValueType, valueTypes } from './opcodes.ts';

/** An exported function whose parameters and result are all `i32`. */
export type Entry = (...args: number[]) => number;

export const PAGE_BYTES = 1 << 16;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 0x01, 0x00, 0x00, 0x00];
const sections = { custom: 0, type: 1, import: 2, function: 3, export: 7, code: 10 };
const FUNCTION_TYPE = 0x60;
const FUNCTION_KIND = 0x00;
const TABLE_KIND = 0x01;
const FUNCTION_REFERENCE = 0x70;
const MEMORY_KIND = 0x02;
const NO_MAXIMUM = 0x00;

/**
 * Imports `env.memory`, perhaps `env.table`, and from `host` the functions `imported`. Exports every one of `functions`.
 * A call names a function by its position, counting the imported ones first.
 */
export function encodeModule(
  functions: readonly WasmFunction[],
  withTable = false,
  imported: readonly Signature[] = [],
): Uint8Array<ArrayBuffer> {
  const signatures = functions.map((fn) => fn.signature);
  const section = (id: number, items: number[][]): number[] => [id].concat(sized(vector(items)));
  return new Uint8Array(
    HEADER.concat(
      section(
        sections.type,
        [...signatures, ...imported].map(({ params, results }) => [FUNCTION_TYPE, ...types(params), ...types(results)]),
      ),
      section(sections.import, [
        [...text('env'), ...text('memory'), MEMORY_KIND, NO_MAXIMUM, 0],
        ...(withTable ? [[...text('env'), ...text('table'), TABLE_KIND, FUNCTION_REFERENCE, NO_MAXIMUM, 0]] : []),
        ...imported.map(({ name }, i) => [
          ...text('host'),
          ...text(name),
          FUNCTION_KIND,
          ...unsigned(functions.length + i),
        ]),
      ]),
      section(
        sections.function,
        signatures.map((_, index) => unsigned(index)),
      ),
      section(
        sections.export,
        signatures.map(({ name }, index) => [...text(name), FUNCTION_KIND, ...unsigned(imported.length + index)]),
      ),
      hintSection(functions, imported.length),
      section(sections.code, functions.map(body)),
    ),
  );
}

export function compileModule(functions: readonly WasmFunction[], withTable = false): WebAssembly.Module {
  return new WebAssembly.Module(encodeModule(functions, withTable));
}

/** Before version 14, V8 heeds a module's hints only if it is asked to. */
export function compileWithHints(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  const asks = parseInt(process.versions.v8) < 14;
  if (asks) setFlagsFromString('--experimental-wasm-branch-hinting');
  try {
    return new WebAssembly.Module(bytes);
  } finally {
    if (asks) setFlagsFromString('--no-experimental-wasm-branch-hinting');
  }
}

/** The functions of a module by name, working on `memory`. */
export function link(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  table?: WebAssembly.Table,
): Record<string, Entry> {
  return new WebAssembly.Instance(module, { env: table ? { memory, table } : { memory } }).exports as Record<
    string,
    Entry
  >;
}

export function instantiate(
  functions: readonly WasmFunction[],
  memory: WebAssembly.Memory,
  table?: WebAssembly.Table,
): Record<string, Entry> {
  return link(compileModule(functions, table !== undefined), memory, table);
}

/** The module in the text format. Its functions must have been built with a listing. */
export function printModule(functions: readonly WasmFunction[]): string {
  const clause = (keyword: string, list: readonly ValueType[]): string =>
    list.length > 0 ? ` (${keyword} ${list.join(' ')})` : '';
  const printed = functions.map(({ signature: { name, params, results }, locals, listing = [] }) => {
    const head = `(func (export "${name}")${clause('param', params)}${clause('result', results)}${clause('local', locals)}`;
    return `  ${[head, ...listing].join('\n    ')}\n  )\n`;
  });
  return `(module\n  (import "env" "memory" (memory 0))\n${printed.join('')})\n`;
}

function body(fn: WasmFunction): number[] {
  return sized(declarations(fn).concat(fn.code, plainOpcodes.end));
}

function declarations({ locals }: WasmFunction): number[] {
  return vector(locals.map((type) => [1, valueTypes[type]]));
}

/** An engine that does not know this section skips it. `first` is the position of the first function. */
function hintSection(functions: readonly WasmFunction[], first: number): number[] {
  const hinted = functions.flatMap((fn, index) => {
    if (fn.hints.length === 0) return [];
    const start = declarations(fn).length;
    const hints = fn.hints.map(({ offset, isTaken }) => [...unsigned(start + offset), ...sized([Number(isTaken)])]);
    return [unsigned(first + index).concat(vector(hints))];
  });
  return hinted.length === 0
    ? []
    : [sections.custom].concat(sized(text('metadata.code.branch_hint').concat(vector(hinted))));
}

function unsigned(value: number): number[] {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

function sized(bytes: number[]): number[] {
  return unsigned(bytes.length).concat(bytes);
}

function vector(items: number[][]): number[] {
  return unsigned(items.length).concat(...items);
}

function types(list: readonly ValueType[]): number[] {
  return sized(list.map((type) => valueTypes[type]));
}

function text(name: string): number[] {
  return sized([...new TextEncoder().encode(name)]);
}
