import { all, Bit, cat, component, mux, register, select, sint, uint, when } from '../../language/index.ts';
import type { SInt, UInt } from '../../language/index.ts';
import { part } from '../parts/part.ts';
import { ARITHMETIC_PORTS } from './units.ts';

/** Base-4 digits of the multiplier in each step. Each is a row of adders, since synthesis makes `mul` far larger. */
const ROWS = 4;
const STEPS = 16 / ROWS;

/** A one in each digit of a step. */
const ONES = (4 ** ROWS - 1) / 3;

/**
 * Long multiplication of 33-bit signed numbers, lowest digit first. The product shifts in as the multiplier shifts out.
 * The multiplier's lowest bit needs no adder, so it is dealt with as the operands are taken.
 */
const design = component('Multiplier', ARITHMETIC_PORTS, (io) => {
  const step = register('step', uint(3));
  const multiplicand = register('multiplicand', sint(33));
  const high = register('high', sint(33));
  const low = register('low', uint(33));
  const carry = register('carry', Bit);
  const done = step.eq(STEPS + 1);

  when(step.isZero(), () => {
    when(io.runs, () => {
      const [a, b] = [io.a, io.b].map((operand) => cat(all(io.signed, operand.msb()), operand));
      const first = mux(b.bit(0), a, 0);
      step.set(1);
      multiplicand.set(a.asSigned());
      high.set(first.asSigned().shr(1));
      low.set(cat(first.bit(0), b.high(32)));
      carry.set(0);
    });
  }).elseWhen(done.not(), () => {
    // Adding one to each digit, with carries, and taking it off again leaves digits from -1 to 2: none needs 3 times
    // the multiplicand. The carry out of the last digit cancels the sign.
    const digits = low
      .low(2 * ROWS)
      .addWide(ONES)
      .add(carry.zext(2 * ROWS + 1));
    let [upper, lower] = [high, low];
    for (let row = 0; row < ROWS; row++) {
      const sum = addMultiple(upper, multiplicand, digits.bits(2 * row + 1, 2 * row));
      [upper, lower] = [sum.high(33).asSigned(), cat(sum.low(2), lower.high(31))];
    }
    high.set(upper);
    low.set(lower);
    carry.set(digits.msb());
    step.set(step.add(1));
  });
  when(io.clear, () => step.set(0));

  const upperWord = cat(high.low(31), low.msb());
  io.done.set(done);
  io.result.set(mux(io.upper, upperWord, low.low(32)));
  io.overflow.set(upperWord.ne(low.bit(31).sext(32)));
});

export const multiplier = part({ name: 'Multiplier', place: 'multiplier', hardware: () => design });

/** `total + (digit - 1) * multiplicand`, two bits wider. */
function addMultiple(total: SInt<33>, multiplicand: SInt<33>, digit: UInt<2>): UInt<35> {
  const once = multiplicand.sext(35).asUnsigned();
  const multiple = select(digit, [once.not(), 0, once, once.shl(1)]);
  return total.sext(35).asUnsigned().add(multiple).add(digit.isZero().zext(35));
}
