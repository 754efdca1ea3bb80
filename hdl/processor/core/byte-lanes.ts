/** Moves bytes and halfwords between registers and their big-endian places in a word of memory. */
import { all, cat, mux, switchOn, uint, wire, type UInt } from '../../language/index.ts';
import { ALL_LANES, Word } from '../memory/ports.ts';
import type { Piece } from './stages.ts';

export function storedLanes({ size }: Piece, address: Word): UInt {
  const part = mux(size.eq('half'), uint(4).of(0b1100), 0b1000);
  return mux(size.eq('word'), ALL_LANES, part.shr(address.low(2)));
}

export function storedWord({ size }: Piece, data: Word): Word {
  return mux(size.eq('word'), data, mux(size.eq('half'), data.low(16).repeat(2), data.low(8).repeat(4)));
}

/** `previous` is the value of the piece before. */
export function loadedValue({ size, format }: Piece, address: Word, word: Word, previous: Word): Word {
  const half = mux(address.bit(1), word.low(16), word.high(16));
  const byte = mux(address.bit(0), half.low(8), half.high(8));
  const extended = (part: UInt): Word => cat(all(format.eq('signed'), part.msb()), part).sext(32);
  const appended = cat(previous.low(24), mux(format.eq('pad'), 0, byte));
  const value = wire('loaded', Word);
  switchOn(size)
    .case('word', () => value.set(word))
    .case('half', () => value.set(extended(half)))
    .case('byte', () => value.set(mux(format.is('append', 'pad'), appended, extended(byte))));
  return value;
}
