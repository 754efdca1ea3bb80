import { UserError } from '../../hdl/errors/user-error.ts';
import type { Memory } from '../../hdl/language/netlist/netlist.ts';
import { encodeScalar } from './host-values.ts';
import { type Storage, wordsFor } from './storage.ts';

/** The host's access to one memory of a running design. */
export class MemoryView {
  /**
   * The memory itself, not a copy: one word for each element of up to 32 bits, and for wider elements several, least
   * significant first. Bits beyond the element's width must stay zero.
   */
  readonly words: Uint32Array;
  readonly #memory: Memory;
  readonly #storage: Storage;
  readonly #base: number;

  constructor(memory: Memory, storage: Storage, base: number) {
    this.words = storage.words.subarray(base, base + memory.depth * wordsFor(memory.width));
    this.#memory = memory;
    this.#storage = storage;
    this.#base = base;
  }

  /** An element's packed bits. */
  read(index: number): bigint {
    return this.#storage.read(this.#address(index), this.#memory.width);
  }

  write(index: number, bits: number | bigint): void {
    const { name, width } = this.#memory;
    this.#storage.write(this.#address(index), width, encodeScalar(`${name}[${index}]`, { width, signed: false }, bits));
  }

  #address(index: number): number {
    const { name, width, depth } = this.#memory;
    if (!Number.isInteger(index) || index < 0 || index >= depth) {
      throw new UserError(`\`${name}\` has elements 0 to ${depth - 1}, not ${index}`);
    }
    return this.#base + index * wordsFor(width);
  }
}
