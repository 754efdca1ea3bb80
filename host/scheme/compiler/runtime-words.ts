/** The words below the statics in which the runtime keeps its state. Compiled code and the tools read some of them. */
import { DESCRIPTOR } from '../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP } from '../../../hdl/processor/architecture/memory-map.ts';
import { WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';

/** The runtime's own variables and their sizes in words, from just below the roots down. */
const WORDS = {
  /** One for each general register. */
  savedRegisters: 32,
  /** How many bytes the collection in progress must leave free. */
  wanted: 1,
  /** How many collections of the whole heap there have been, as a fixnum. A table that hashes addresses watches it. */
  collections: 1,
  /** The first value of r1, which points at the program's arguments and environment. */
  processStack: 1,
  /** For the strategy to use as it likes, or else for `GENERATION_WORDS`. */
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

/** The generational collector's variables. */
export const GENERATION_WORDS = {
  /** Where the nursery starts. While there is none, this is above every pointer to the heap. */
  nursery: RUNTIME_WORDS.strategy,
  /** Where the write barrier will put the next address that it remembers. */
  remembered: RUNTIME_WORDS.strategy + WORD_BYTES,
  /** Where the old generation ends. */
  oldEnd: RUNTIME_WORDS.strategy + 2 * WORD_BYTES,
  /** Once it ends above this, the whole heap is collected. */
  oldLimit: RUNTIME_WORDS.strategy + 3 * WORD_BYTES,
  /** The bytes that the latest collection copied. The trap log reads it. */
  copied: RUNTIME_WORDS.strategy + 4 * WORD_BYTES,
} as const;

const ENTRIES = 16;
const ENTRY_BYTES = 2 * WORD_BYTES;
const firstEntry = RUNTIME_WORDS.slotsEnd - ENTRIES * ENTRY_BYTES;

/**
 * Incremental eviction's table, where other strategies have their slots. An entry is a pointer into the stack, and then
 * the address of the word in the heap that was left holding it. The oldest pointer comes first, after an entry of zeros.
 */
export const ENTRY_TABLE = {
  entryBytes: ENTRY_BYTES,
  /** The values of the word at `last` when the table is empty, and when it is full. */
  empty: firstEntry - ENTRY_BYTES,
  full: firstEntry + (ENTRIES - 1) * ENTRY_BYTES,
  /** The address of the last entry. */
  last: firstEntry - ENTRY_BYTES - WORD_BYTES,
  /** That entry's pointer, for the inline checks. */
  youngest: firstEntry - ENTRY_BYTES - 2 * WORD_BYTES,
  /** The eviction in progress may leave nothing behind that is below this, unsigned. */
  bound: firstEntry - ENTRY_BYTES - 3 * WORD_BYTES,
  /** Its result, while it scans. */
  copy: firstEntry - ENTRY_BYTES - 4 * WORD_BYTES,
} as const;
