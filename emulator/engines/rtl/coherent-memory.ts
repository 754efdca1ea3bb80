import { PAGE_TABLE, STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { Geometry } from '../../../hdl/processor/memory/geometry.ts';
import type { CacheParameters, SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { MEMORIES, type CachePaths } from '../../../hdl/processor/system/signals.ts';
import { isMapped, type ByteMemory } from '../../process/memory.ts';
import type { BoardSimulation, Words } from './simulation.ts';

/** One word of one of the board's memories. */
type Place = readonly [words: Words, index: number];

/** Finds a word in a cache, if it is there. */
function searcher(board: BoardSimulation, paths: CachePaths, cache: CacheParameters): (address: number) => Place[] {
  const geometry = new Geometry(cache);
  const { Tag, tagShift, sets, lineBytes, wayWords } = geometry;
  const [valid, dirty, tagUnit] = [{ valid: 1 }, { dirty: 1 }, { tag: 1 }].map((tag) => Number(Tag.encode(tag)));
  const ways = geometry.eachWay((way) => [board.memory(paths.tags(way)).words, board.memory(paths.lines(way)).words]);
  return (address) => {
    const wanted = (address >>> tagShift) * tagUnit + valid;
    const set = Math.floor(address / lineBytes) % sets;
    const way = ways.find(([tags]) => tags[set] === wanted || tags[set] === wanted + dirty);
    return way ? [[way[1], (address >>> 2) % wayWords]] : [];
  };
}

/** Memory as the program sees it: a read finds the newest copy of a word, and a write changes every copy. */
export class CoherentMemory implements ByteMemory {
  readonly #parameters: SystemParameters;
  readonly #main: Words;
  readonly #pages: Words | undefined;
  /** Where the stack starts. */
  readonly #stack: Place;
  readonly #inDataCache: (address: number) => Place[];
  readonly #inInstructionCache: (address: number) => Place[];

  constructor(board: BoardSimulation, parameters: SystemParameters) {
    this.#parameters = parameters;
    this.#main = board.memory(MEMORIES.main).words;
    this.#pages = parameters.guarded ? board.memory(MEMORIES.pages).words : undefined;
    this.#stack =
      parameters.stackMemory === 'ram'
        ? [board.memory(MEMORIES.stack).words, 0]
        : [this.#main, parameters.memoryBytes / 4];
    this.#inDataCache = searcher(board, MEMORIES.dataCache, parameters.dataCache);
    this.#inInstructionCache = searcher(board, MEMORIES.instructionCache, parameters.instructionCache);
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
    for (let i = 0; i < bytes.length;) {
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

  #home(address: number): Place {
    if (address < STACK_ADDRESS) return [this.#main, address >>> 2];
    return [this.#stack[0], this.#stack[1] + ((address - STACK_ADDRESS) >>> 2)];
  }
}

function shiftOf(address: number): number {
  return 24 - 8 * (address & 3);
}
