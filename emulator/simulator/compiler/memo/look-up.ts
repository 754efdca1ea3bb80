import { access, add, apply, below, branch, call, type Code, get } from '../../../wasm/code.ts';
import { repeat, sequence, set, shl, sub, when } from '../../../wasm/code.ts';
import type { WasmFunction } from '../../../wasm/function.ts';
import type { Storage } from '../../storage.ts';
import { addressOf, type Node } from '../node.ts';
import { SCATTER } from '../profile.ts';
import {
  ENTRIES,
  ENTRIES_BYTES,
  KEY,
  LINE_BYTES,
  SLOT_BITS,
  SLOTS,
  STAMP,
  STRAY,
  stray,
  SUCCESSOR,
  USED,
} from './layout.ts';
import type { Memo } from './memoise.ts';

function long(value: number | bigint): Code {
  return (fn) => fn.const('i64', value);
}

/**
 * For the body of a loop in `fn`: gives the entry for the present key, which the function at position `fill` makes if
 * there is none. The successor of the last turn's entry is tried first, since the host can fetch that ahead.
 */
export function lookUp(
  fn: WasmFunction,
  { key, entryBytes }: Memo,
  mode: number,
  fill: number,
  storage: Storage,
): Code {
  const base = 4 * storage.memo;
  const words = key.map(() => fn.local('i64'));
  const [last, entry, slot, cleared] = [fn.local('i32'), fn.local('i32'), fn.local('i32'), fn.local('i32')];
  const stamp = apply('i64.extend_i32_u', add(access('i32.load', base + STAMP, 0), mode));
  const hash = words.reduce(
    (sum: Code, word) => apply('i64.mul', apply('i64.add', sum, get(word)), long(SCATTER)),
    long(0),
  );

  /** Leaves the block at `found` if the entry has the key. */
  const test =
    (found: number): Code =>
    () => {
      const other = fn.begin('block').depth;
      for (const [i, word] of words.entries()) {
        sequence(apply('i64.ne', access('i64.load', base + ENTRIES + KEY + 8 * i, get(entry)), get(word)))(fn);
        fn.hint(false).indexed('br_if', fn.depth - other);
      }
      sequence(branch(found), apply('end'))(fn);
    };
  const forgetAll = sequence(
    set(cleared, 4 << SLOT_BITS),
    repeat(
      sequence(set(cleared, sub(get(cleared), 4)), access('i32.store', base + SLOTS, get(cleared), 0)),
      get(cleared),
    ),
    set(entry, LINE_BYTES),
    set(last, 0),
  );
  const make = sequence(
    stray(STRAY.entry, storage),
    set(entry, add(access('i32.load', base + USED, 0), LINE_BYTES)),
    when(below(ENTRIES_BYTES - entryBytes, get(entry)), forgetAll),
    access('i32.store', base + USED, 0, add(get(entry), entryBytes - LINE_BYTES)),
    access('i32.store', base + SLOTS, get(slot), get(entry)),
    access('i32.store', base + ENTRIES + SUCCESSOR, get(entry), 0),
    ...words.map((word, i) => access('i64.store', base + ENTRIES + KEY + 8 * i, get(entry), get(word))),
    apply('drop', call(fill, 0, get(entry))),
  );
  return () => {
    const [guessed, hashed] = [fn.begin('block').depth, fn.begin('block').depth];
    sequence(
      ...key.map((registers, i) => set(words[i], packed(registers, i === 0 ? stamp : undefined))),
      set(entry, access('i32.load', base + ENTRIES + SUCCESSOR, get(last))),
      test(guessed),
      set(slot, shl(apply('i32.wrap_i64', apply('i64.shr_u', hash, long(64 - SLOT_BITS))), 2)),
      set(entry, access('i32.load', base + SLOTS, get(slot))),
      test(hashed),
      make,
      apply('end'),
      access('i32.store', base + ENTRIES + SUCCESSOR, get(last), get(entry)),
      apply('end'),
      set(last, get(entry)),
      get(entry),
    )(fn);
  };
}

/** Side by side in an `i64`, below `top`. */
function packed(registers: readonly Node[], top?: Code): Code {
  return registers.reduce((high: Code | undefined, register) => {
    const low = access(register.width > 32 ? 'i64.load' : 'i64.load32_u', 4 * addressOf(register), 0);
    return high ? apply('i64.add', apply('i64.shl', high, long(register.width)), low) : low;
  }, top)!;
}
