/** What the compiler makes, as plain data that can be saved. Running it needs none of the compiler's passes. */
import { compileWithHints, type Entry, link } from '../../wasm/module.ts';
import type { Storage, Tables } from '../storage.ts';

export interface Code {
  readonly wasm: Uint8Array<ArrayBuffer>;
  /** What it expects to find among the storage's tables. */
  readonly tables: Tables;
}

/** Benches that share a module share V8's optimisation of it. */
const modules = new WeakMap<Code, WebAssembly.Module>();

/** The code's functions, unless the storage has other tables where it expects its own. */
export function linkCode(code: Code, storage: Storage, table?: WebAssembly.Table): Record<string, Entry> | undefined {
  if (!storage.adopt(code.tables)) return undefined;
  if (!modules.has(code)) modules.set(code, compileWithHints(code.wasm));
  return link(modules.get(code)!, storage.memory, table);
}
