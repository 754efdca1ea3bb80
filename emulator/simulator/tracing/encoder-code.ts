/** The inner loop of tracing, in WebAssembly: it finds the words of a row that have changed, and writes them as VCD. */
import { access, add, and, apply, below, branch, branchIf, call, choose, equal, get, isZero } from '../../wasm/code.ts';
import { or, repeat, sequence, set, shl, shr, sub, vector, when, type Code } from '../../wasm/code.ts';
import { WasmFunction } from '../../wasm/function.ts';

/** Words are compared this many at a time, which gives a mask of those that differ. */
export const GROUP = 32;
/** Digits and tails are stored eight bytes at a time, so they can run this far past their end. */
export const OVERRUN = 40;

/** What follows the digits of a line: at most six characters, then whether a `b` leads the line, then their number. */
export const TAIL = { isVector: 6, length: 7, size: 8 };
/** Each word of a row has one. `tail` is there if the word is a whole channel with one code. The rest are addresses. */
export const ENTRY = { tail: 0, lowest: 8, highest: 12, gate: 16, tails: 20, tailsEnd: 24, size: 32 };

/** Memory starts with the eight binary digits of each byte, and the entries follow. */
export const ENTRIES = 256 * 8;

/** The functions of a module, for rows of this many words. `encodeRow` is the one to call. */
export function encoderFunctions(words: number): WasmFunction[] {
  return [channelFunction(), rowFunction(words)];
}

/** Both functions take the addresses of this row, of the one before, and of the text, and give the text's new end. */
const [ROW, BEFORE, AT] = [0, 1, 2];
const [row, before, at] = [ROW, BEFORE, AT].map(get);

const advance = (local: number, by: Code): Code => set(local, add(get(local), by));
const wordOf = (base: Code, offset: Code): Code => access('i32.load', 0, add(base, offset));
const field = (entry: number, name: keyof typeof ENTRY): Code => access('i32.load', ENTRIES + ENTRY[name], get(entry));
const character = (text: string): Code => access('i32.store8', 0, at, text.charCodeAt(0));

/** A line, for the tail that lies `offset` past `tail`. */
function line(tail: Code, offset: number, value: Code): Code {
  return sequence(
    character('b'),
    advance(AT, access('i32.load8_u', offset + TAIL.isVector, tail)),
    value,
    access('i64.store', 0, at, access('i64.load', offset, tail)),
    advance(AT, access('i32.load8_u', offset + TAIL.length, tail)),
  );
}

/** The digits of the local `bits`, but for its `skipped` highest. No branch depends on how many there are. */
function digits(fn: WasmFunction, bits: number, skipped: Code): Code {
  const gap = fn.local('i32');
  const octet = (i: number): Code => access('i64.load', 0, shl(and(shr(get(bits), 24 - 8 * i), 0xff), 3));
  return sequence(
    set(gap, skipped),
    set(bits, shl(get(bits), get(gap))),
    ...[0, 1, 2, 3].map((i) => access('i64.store', 8 * i, at, octet(i))),
    advance(AT, sub(32, get(gap))),
  );
}

const leadingZeros = (bits: number): Code => apply('i32.clz', or(get(bits), 1));

function rowFunction(words: number): WasmFunction {
  const fn = new WasmFunction({ name: 'encodeRow', params: ['i32', 'i32', 'i32'], results: ['i32'] });
  const [group, changed, offset, entry, bits, written] = Array.from({ length: 6 }, () => fn.local('i32'));
  const differing = (first: number): Code => {
    const [now, then] = [row, before].map((base) => access('v128.load', 4 * first, add(base, get(group))));
    return shl(vector('i32x4.bitmask', vector('i32x4.ne', now, then)), first);
  };
  const groups = fn.begin('loop').depth;
  sequence(set(changed, Array.from({ length: GROUP / 4 }, (_, i) => differing(4 * i)).reduce(or)))(fn);
  const [done, changes] = [fn.begin('block').depth, fn.begin('loop').depth];
  sequence(
    branchIf(isZero(get(changed)), done),
    set(offset, add(get(group), shl(apply('i32.ctz', get(changed)), 2))),
    set(changed, and(get(changed), sub(get(changed), 1))),
    set(entry, apply('i32.mul', get(offset), ENTRY.size / 4)),
    when(
      access('i32.load8_u', ENTRIES + ENTRY.tail + TAIL.length, get(entry)),
      sequence(
        set(bits, wordOf(row, get(offset))),
        line(get(entry), ENTRIES + ENTRY.tail, digits(fn, bits, leadingZeros(bits))),
      ),
      // A channel is written once, however many of its words have changed.
      when(
        apply('i32.ne', field(entry, 'tails'), get(written)),
        sequence(set(written, field(entry, 'tails')), set(AT, call(0, row, before, at, get(entry)))),
      ),
    ),
    branch(changes),
    apply('end'),
    apply('end'),
    advance(group, 4 * GROUP),
    branchIf(below(get(group), 4 * words), groups),
    apply('end'),
    at,
  )(fn);
  return fn;
}

/** Writes a channel that is wide, or has a gate, or several codes. */
function channelFunction(): WasmFunction {
  const fn = new WasmFunction({ name: 'encodeChannel', params: ['i32', 'i32', 'i32', 'i32'], results: ['i32'] });
  const entry = 3;
  const [floats, top, tail, offset, bits] = Array.from({ length: 5 }, () => fn.local('i32'));
  const [lowest, gate] = [field(entry, 'lowest'), field(entry, 'gate')];
  const number = sequence(
    set(offset, add(get(top), 4)),
    repeat(
      sequence(
        advance(offset, -4),
        set(bits, wordOf(row, get(offset))),
        digits(fn, bits, choose(equal(get(offset), get(top)), leadingZeros(bits), 0)),
      ),
      below(lowest, get(offset)),
    ),
  );
  sequence(
    set(floats, choose(gate, isZero(wordOf(row, gate)), 0)),
    when(and(get(floats), isZero(wordOf(before, gate))), apply('return', at)),
    set(top, add(field(entry, 'highest'), 4)),
    repeat(advance(top, -4), and(below(lowest, get(top)), isZero(wordOf(row, get(top))))),
    set(tail, field(entry, 'tails')),
    repeat(
      sequence(
        line(get(tail), 0, when(get(floats), sequence(character('z'), advance(AT, 1)), number)),
        advance(tail, TAIL.size),
      ),
      below(get(tail), field(entry, 'tailsEnd')),
    ),
    at,
  )(fn);
  return fn;
}
