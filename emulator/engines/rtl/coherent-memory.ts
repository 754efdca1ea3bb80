import { PAGE_TABLE, STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { MEMORIES } from '../../../hdl/processor/system/signals.ts';
import { isMapped, type ByteMemory } from '../../process/memory.ts';
import { searcher, type Place } from './cache-view.ts';
import type { BoardSimulation, Words } from './simulation.ts';

/** Memory as the program sees it: a read finds the newest copy of a word, and a write changes every copy. */
export class CoherentMemory implements ByteMemory {
  readonly #board: BoardSimulation;
  readonly #parameters: SystemParameters;
  readonly #main: Words;
  readonly #pages: Words | undefined;
  /** Where the stack starts. */
  readonly #stack: Place;
  readonly #inDataCache: (address: number) => Place[];
  readonly #inInstructionCache: (address: number) => Place[];

  constructor(board: BoardSimulation, parameters: SystemParameters) {
    this.#board = board;
    this.#parameters = parameters;
    this.#main = board.memory(MEMORIES.main).words;
    this.#pages = parameters.guarded ? board.memory(MEMORIES.pages).words : undefined;
    this.#stack =
      parameters.stackMemory === 'ram'
        ? [board.memory(MEMORIES.stack).words, 0]
        : [this.#main, parameters.memoryBytes / 4];
    this.#inDataCache = searcher(board, parameters, 'dataCache');
    this.#inInstructionCache = searcher(board, parameters, 'instructionCache');
  }

  contains(address: number, length: number): boolean {
    return isMapped(address, length, this.#parameters.memoryBytes, this.#parameters.stackCacheBytes);
  }

  readBytes(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length;) {
      const [words, index] = this.#inDataCache(address + i)[0] ?? this.#home(address + i);
      const word = words[index];
      do bytes[i] = word >>> shiftOf(address + i);
      while (++i < length && (address + i) % 4 !== 0);
    }
    return bytes;
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    if (address >= PAGE_TABLE) return bytes.forEach((rights, i) => (this.#pages![address - PAGE_TABLE + i] = rights));
    for (let i = this.#load(address, bytes); i < bytes.length;) {
      const at = address + i;
      let [mask, value] = [0, 0];
      do {
        mask |= 0xff << shiftOf(address + i);
        value |= bytes[i] << shiftOf(address + i);
      } while (++i < bytes.length && (address + i) % 4 !== 0);
      for (const [words, index] of [this.#home(at), ...this.#inDataCache(at), ...this.#inInstructionCache(at)]) {
        const word = ((words[index] & ~mask) | value) >>> 0;
        // Writing zeros over zeros would make the host back pages that the program never uses.
        if (word !== words[index]) words[index] = word;
      }
    }
  }

  /** The caches are empty before the first cycle, so whole words can go straight to main memory. Counts their bytes. */
  #load(address: number, bytes: Uint8Array): number {
    const main = this.#main;
    if (this.#board.cycle > 0 || address % 4 !== 0 || address >= STACK_ADDRESS || !(main instanceof Uint32Array))
      return 0;
    const whole = Buffer.from(main.buffer, main.byteOffset + address, bytes.length & ~3);
    whole.set(bytes.subarray(0, whole.length));
    return whole.swap32().length;
  }

  #home(address: number): Place {
    if (address < STACK_ADDRESS) return [this.#main, address >>> 2];
    return [this.#stack[0], this.#stack[1] + ((address - STACK_ADDRESS) >>> 2)];
  }
}

function shiftOf(address: number): number {
  return 24 - 8 * (address & 3);
}
