import { WasmFunction } from '../wasm/function.ts';
import { type Entry, instantiate } from '../wasm/module.ts';
import type { Storage } from './storage.ts';

/** Finds the words in which each recorded row differs from the one before it. */
export class ChangeDetector {
  /** A copy of the latest row. */
  readonly row: Uint32Array;
  /** The indices that `compare` found, in rising order. */
  readonly changed: Uint32Array;
  readonly #compare: Entry;

  /** `buffer` is the address of room for twice `length` words. */
  constructor(storage: Storage, buffer: number, length: number) {
    this.row = storage.words.subarray(buffer, buffer + length);
    this.changed = storage.words.subarray(buffer + length, buffer + 2 * length);
    this.#compare = instantiate([compareFunction(this.row, this.changed)], storage.memory).compare;
  }

  /** Takes the row at `address`, and returns how many of its words changed. */
  compare(address: number): number {
    return this.#compare(address);
  }
}

/** The loop lists every index and keeps only those that changed, so it has no branch to mispredict. */
function compareFunction(previous: Uint32Array, changed: Uint32Array): WasmFunction {
  const fn = new WasmFunction({ name: 'compare', params: ['i32'], results: ['i32'] });
  const [address, index, count, word] = [0, fn.local('i32'), fn.local('i32'), fn.local('i32')];
  const bytes = (local: number): WasmFunction => fn.get(local).const('i32', 2).op('i32.shl');
  fn.begin('block').begin('loop');
  fn.get(index).const('i32', previous.length).op('i32.eq').indexed('br_if', 1);
  fn.get(address).get(index).op('i32.add').const('i32', 2).op('i32.shl').memory('i32.load').set(word);
  bytes(count).get(index).memory('i32.store', changed.byteOffset);
  bytes(index).memory('i32.load', previous.byteOffset).get(word).op('i32.ne').get(count).op('i32.add').set(count);
  bytes(index).get(word).memory('i32.store', previous.byteOffset);
  fn.get(index).const('i32', 1).op('i32.add').set(index).indexed('br', 0);
  return fn.op('end').op('end').get(count);
}
