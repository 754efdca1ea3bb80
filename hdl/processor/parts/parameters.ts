import { PAGE_BYTES, STACK_ADDRESS, STACK_CACHE_BYTES } from '../architecture/memory-map.ts';
import type { Units } from '../architecture/units.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Part, PartSettings } from './part.ts';

export const MOST_WAYS = 16;
export const LARGEST_CACHE = 2 ** 24;
export const LINE_BYTES = { min: 4, max: STACK_CACHE_BYTES.min } as const;

/** Sizes are powers of two. */
export interface CacheParameters {
  readonly bytes: number;
  readonly lineBytes: number;
  readonly ways: number;
}

/** All that shapes the hardware. */
export interface SystemParameters {
  readonly units: Units;
  /** A lean core lacks some instructions that Scheme programs need. It makes room for the sequencer in a small FPGA. */
  readonly core?: 'full' | 'lean';
  /** A power of two. */
  readonly stackCacheBytes: number;
  /** Whether the stack has its own single-cycle RAM, or goes through the data cache like any other memory. */
  readonly stackMemory: 'ram' | 'cache';
  readonly instructionCache: CacheParameters;
  readonly dataCache: CacheParameters;
  /** This and the next three choose among the built-in parts. The first value of each is the default. */
  readonly dataCacheMisses?: 'blocking' | 'overlapped';
  /** To validate needs overlapped misses. */
  readonly writeMiss?: 'fetch' | 'validate';
  readonly predictor?: 'static' | 'dynamic';
  readonly arithmetic?: 'fixed' | 'early';
  /** The cycles from a request on the memory bus to its first word. One more word follows in each cycle. */
  readonly missPenalty: number;
  /** Main memory, from address 0. A multiple of 4096. */
  readonly memoryBytes: number;
  /** These take the places of the standard ones, or are added as units. */
  readonly parts?: readonly Part[];
  /** The values of the parts' options, where those are not the defaults. */
  readonly partSettings?: PartSettings;
  /** The chip counts events, as it does on a board. */
  readonly counting?: boolean;
  /** The board stops a program that uses a page as Linux would not allow. */
  readonly guarded?: boolean;
}

function isPowerOfTwo(value: number): boolean {
  return value >= 1 && Number.isInteger(Math.log2(value));
}

function checkCache(name: string, { bytes, lineBytes, ways }: CacheParameters): void {
  const { min, max } = LINE_BYTES;
  if (!isPowerOfTwo(lineBytes) || lineBytes < min || lineBytes > max) {
    throw new UserError(`the ${name}'s line is ${lineBytes} bytes; it must be a power of two from ${min} to ${max}`);
  }
  if (!isPowerOfTwo(ways) || ways > MOST_WAYS) {
    throw new UserError(`the ${name} has ${ways} ways; it must have a power of two from 1 to ${MOST_WAYS}`);
  }
  const least = lineBytes * ways;
  if (!isPowerOfTwo(bytes) || bytes < least || bytes > LARGEST_CACHE) {
    throw new UserError(
      `the ${name} is ${bytes} bytes; it must be a power of two from ${least}, a line in each way, to ${LARGEST_CACHE >> 20}M`,
    );
  }
}

/** Throws a `UserError` for parameters from which no machine can be built. */
export function checkParameters(parameters: SystemParameters): void {
  const { units, stackCacheBytes, missPenalty, memoryBytes } = parameters;
  const { min, max } = STACK_CACHE_BYTES;
  checkCache('instruction cache', parameters.instructionCache);
  checkCache('data cache', parameters.dataCache);
  if (!isPowerOfTwo(stackCacheBytes) || stackCacheBytes < min || stackCacheBytes > max) {
    throw new UserError(
      `the stack cache is ${stackCacheBytes} bytes; it must be a power of two from ${min} to ${max >> 20}M`,
    );
  }
  if (units.sequencer && (units.copier || units.heapLimit)) {
    throw new UserError('the copier and the heap limit need interrupts, and a machine with a sequencer has none');
  }
  if (units.copier && parameters.stackMemory !== 'ram') {
    throw new UserError('the copier reads the stack while it writes the heap, so the stack needs a RAM of its own');
  }
  if (!Number.isSafeInteger(missPenalty) || missPenalty < 0) {
    throw new UserError(`the miss penalty is ${missPenalty}; it must be a whole number of cycles`);
  }
  if (!(memoryBytes > PAGE_BYTES && memoryBytes < STACK_ADDRESS && memoryBytes % PAGE_BYTES === 0)) {
    throw new UserError(
      `memory is ${memoryBytes} bytes; it must be a multiple of ${PAGE_BYTES}, more than that and less than 2G`,
    );
  }
}
