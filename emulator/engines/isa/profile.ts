import { CHUNK_LENGTH, CHUNK_SHIFT, indexInChunk } from './arena.ts';

/** How control has come to an instruction: never, only from the one before it, or from elsewhere. */
export const VISIT = { none: 0, passed: 1, entered: 2 } as const;

export type Visit = (typeof VISIT)[keyof typeof VISIT];

interface ChunkProfile {
  readonly visits: Uint8Array;
  translations: number;
  /** Since the latest translation. */
  misses: number;
}

/**
 * What the interpreter has had to run. Most of a chunk is paths for errors and big numbers that never do run, and
 * leaving them out spares most of the cost of compiling it.
 */
export class Profile {
  readonly #hot: number;
  readonly #chunks = new Map<number, ChunkProfile>();

  /** A chunk is first translated after `hot` instructions. With 0 there is nothing to go by, so all of it is. */
  constructor(hot: number) {
    this.#hot = hot;
  }

  /** Notes a visit for which no translation provides. If the chunk is now worth translating, gives all its visits. */
  missed(pc: number, visit: Visit): Uint8Array | undefined {
    const chunk = this.#chunkAt(pc);
    const index = indexInChunk(pc);
    chunk.visits[index] = Math.max(chunk.visits[index], visit);
    // A miss of translated code costs more than a step of cold code. The wait grows, in case the code keeps changing.
    if (chunk.misses++ < this.#hot * (chunk.translations / 4 || 1)) return undefined;
    chunk.misses = 0;
    chunk.translations++;
    return chunk.visits;
  }

  #chunkAt(pc: number): ChunkProfile {
    let chunk = this.#chunks.get(pc >>> CHUNK_SHIFT);
    if (!chunk) {
      const visits = new Uint8Array(CHUNK_LENGTH).fill(this.#hot === 0 ? VISIT.entered : VISIT.none);
      this.#chunks.set(pc >>> CHUNK_SHIFT, (chunk = { visits, translations: 0, misses: 0 }));
    }
    return chunk;
  }
}
