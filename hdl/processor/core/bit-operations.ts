/** Logic, shifts and counts: the parts of the execute stage that hold no state. */
import { MB, ME } from '../architecture/fields.ts';
import { all, cat, mux, not, switchOn, uint, wire, type Bit, type UInt } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { bitsOf, type Controls } from './controls.ts';

export function logicOf(controls: Controls, x: UInt, y: UInt): UInt {
  const { logic } = controls;
  const operand = mux(logic.is('andc', 'orc'), y.not(), y);
  const plain = wire('logic', uint(x.width));
  switchOn(logic)
    .case(['and', 'andc', 'nand'], () => plain.set(x.and(operand)))
    .case(['or', 'orc', 'nor'], () => plain.set(x.or(operand)))
    .case(['xor', 'eqv'], () => plain.set(x.xor(operand)));
  return mux(logic.is('nand', 'nor', 'eqv'), plain.not(), plain);
}

interface Shifted {
  readonly value: Word;
  /** A negative number has lost some ones. */
  readonly carry: Bit;
}

/** Every shift is a rotation under a mask. Outside the mask lies `background`, or the sign. */
export function shift(controls: Controls, word: Word, value: Word, count: Word, background: Word): Shifted {
  const rotates = controls.shift.eq('rotate');
  const right = controls.shift.eq('right');
  const distance = count.low(5);
  const rotated = value.rotl(mux(right, distance.neg(), distance));
  const begin = mux(rotates, bitsOf(word, MB), mux(right, distance, 0));
  const end = mux(rotates, bitsOf(word, ME), mux(right, 31, distance.not()));
  const ones = Word.of(0xffff_ffff);
  const [from, upTo] = [ones.shr(begin), ones.shl(end.not())];
  const wraps = all(rotates, bitsOf(word, MB).gt(bitsOf(word, ME)));
  const mask = mux(all(not(rotates), count.bit(5)), 0, mux(wraps, from.or(upTo), from.and(upTo)));
  const negative = all(controls.signed, value.msb());
  return {
    value: rotated.and(mask).or(mux(negative, ones, background).and(mask.not())),
    carry: all(negative, rotated.and(mask.not()).orReduce()),
  };
}

/**
 * The zeros at one end of a value that has a one. Its width is a power of two. Both halves are counted before one is
 * chosen, so that the tests for zero do not wait for each other.
 */
export function zerosAt(end: 'high' | 'low', value: UInt): UInt {
  const half = value.width / 2;
  const [near, far] = [value[end](half), value[end === 'high' ? 'low' : 'high'](half)];
  if (half === 1) return not(near);
  const empty = near.isZero();
  return cat(empty, mux(empty, zerosAt(end, far), zerosAt(end, near)));
}

export function leadingZeros(value: Word): Word {
  return mux(value.isZero(), 32, zerosAt('high', value).zext(32));
}
