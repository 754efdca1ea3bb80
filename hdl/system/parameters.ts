import type { Units } from '../architecture/units.ts';

/** Sizes are powers of two. */
export interface CacheParameters {
  readonly bytes: number;
  readonly lineBytes: number;
  readonly ways: number;
}

/** All that shapes the hardware. */
export interface SystemParameters {
  readonly units: Units;
  /** A power of two. */
  readonly stackCacheBytes: number;
  /** Whether the stack has its own single-cycle RAM, or goes through the data cache like any other memory. */
  readonly stackMemory: 'ram' | 'cache';
  readonly instructionCache: CacheParameters;
  readonly dataCache: CacheParameters;
  /** The cycles from a request on the memory bus to its first word. One more word follows in each cycle. */
  readonly missPenalty: number;
  /** Main memory, from address 0. A multiple of 4096. */
  readonly memoryBytes: number;
}
