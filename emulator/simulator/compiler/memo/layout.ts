/** What lies at `storage.memo`, in bytes from there: a few words, a hash table, and the entries that its slots point at. */
import { access, add, type Code } from '../../../wasm/code.ts';
import { LINE_WORDS, MEMO_WORDS, type Storage } from '../../storage.ts';

/** A sum over the cycles that the lesson did not suit. */
export const STRAYS = 0;
/** A number for the lesson that is running. It starts every key, so that no code meets the entries of other code. */
export const STAMP = 4;
/** How many bytes of entries are in use. */
export const USED = 8;

export const LINE_BYTES = 4 * LINE_WORDS;
export const SLOT_BITS = 16;
export const SLOTS = LINE_BYTES;
/** An entry is known by its distance from here. The line at zero has no key, and so stands for none. */
export const ENTRIES = SLOTS + (4 << SLOT_BITS);
export const ENTRIES_BYTES = 4 * MEMO_WORDS - ENTRIES;

/** Within an entry: the one that followed it last time, and the key. The values come after that. */
export const SUCCESSOR = 0;
export const KEY = 8;

/** What a cycle adds to `STRAYS`, by the time that it loses, if there is no mode, entry or variant for it. */
export const STRAY = { mode: 6, entry: 6, variant: 1 };

export function stray(weight: number, storage: Storage): Code {
  const address = 4 * storage.memo + STRAYS;
  return access('i32.store', address, 0, add(access('i32.load', address, 0), weight));
}
