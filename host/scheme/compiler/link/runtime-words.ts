import { DESCRIPTOR } from '../../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';

/** The runtime's own variables and their sizes in words, from just below the roots down. */
const WORDS = {
  /** One for each general register. */
  savedRegisters: 32,
  /** How many bytes the collection in progress must leave free. */
  wanted: 1,
  /** How many collections there have been, as a fixnum. A table that hashes addresses watches it. */
  collections: 1,
  /** The first value of r1, which points at the program's arguments and environment. */
  processStack: 1,
  /** For the strategy to use as it likes. */
  strategy: 5,
  // The linker fills in these four.
  rootsEnd: 1,
  /** Where the user's code ends, and the library's begins. */
  userTextEnd: 1,
  largestFrame: 1,
  slotsEnd: 1,
  /** Only where a frame is made for each call: values that no register can hold between calls. These are roots. */
  slots: DESCRIPTOR.slotsMask + 1,
} as const;

let next: number = MEMORY_MAP.statics;

export const RUNTIME_WORDS = Object.fromEntries(
  Object.entries(WORDS).map(([name, words]) => [name, (next -= WORD_BYTES * words)]),
) as Readonly<Record<keyof typeof WORDS, number>>;
