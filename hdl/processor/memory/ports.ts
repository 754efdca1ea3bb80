/**
 * What passes between the processor, its caches and the board. The RAMs are synchronous, so an access takes two
 * cycles, which overlap with its neighbours': an `Upcoming` address in one, and the `Access` itself from the next until
 * it is ready.
 */
import { Bit, enumeration, struct, uint, type UInt, type ValueOf } from '../../language/index.ts';

export const Word = uint(32);
export type Word = UInt<32>;

export const ALL_LANES = 0b1111;

export const Command = enumeration('Command', [
  'none',
  'load',
  'store',
  /** Only asks whether the address is wild. */
  'probe',
  /** Writes the data cache's line back, if it is dirty. */
  'clean',
  /** Empties the instruction cache's set. */
  'invalidate',
]);

export const Upcoming = struct('Upcoming', { valid: Bit, address: Word });
export type Upcoming = ValueOf<typeof Upcoming>;

/**
 * An access to the word that holds `address`. Lane 0 is the least significant byte, which has the highest address.
 * A store is for a `wholeBlock` if it is one of those that `dcbz` makes, with nothing between them.
 */
export const Access = struct(
  'Access',
  { command: Command, address: Word, data: Word, lanes: uint(4), wholeBlock: Bit },
  { lanes: ALL_LANES },
);
export type Access = ValueOf<typeof Access>;

/** An access to a wild address is ready at once, and does nothing. */
export const Reply = struct('Reply', { ready: Bit, wild: Bit, word: Word });

/** The instruction at `address` is wanted now, unless it is about to be discarded, and the one at `next` after it. */
export const Fetch = struct('Fetch', { next: Word, address: Word, wanted: Bit });

export const Fetched = struct('Fetched', { ready: Bit, wild: Bit, word: Word });

/** A store that takes effect at the end of this cycle. */
export const Written = struct('Written', { valid: Bit, address: Word, data: Word, lanes: uint(4) });

/** A load or a store that ends in this cycle. */
export const Reached = struct('Reached', { valid: Bit, stores: Bit, address: Word });

/** One word of a burst on the memory bus. The master holds it until the reply is ready. */
export const BusRequest = struct('BusRequest', { valid: Bit, write: Bit, last: Bit, address: Word, data: Word });

export const BusReply = struct('BusReply', { ready: Bit, data: Word });
