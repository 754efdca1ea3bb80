import { all, Bit, cat, component, mux, priority, register, select, sint, uint, when } from '../../language/index.ts';
import type { Io, SInt, UInt } from '../../language/index.ts';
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
export const multiplier = part({
  name: 'Multiplier',
  place: 'multiplier',
  hardware: (_, { arithmetic }) =>
    component('Multiplier', ARITHMETIC_PORTS, (io) => multiply(io, arithmetic === 'early')),
});

/** If `early`, it stops once the bytes of b that are left hold only its sign. */
function multiply(io: Io<typeof ARITHMETIC_PORTS>, early: boolean): void {
  const step = register('step', uint(3));
  const multiplicand = register('multiplicand', sint(33));
  const high = register('high', sint(33));
  const low = register('low', uint(33));
  const carry = register('carry', Bit);
  const skipped = early ? register('skipped', uint(2)) : uint(2).of(0);
  const done = step.eq(STEPS + 1);

  when(step.isZero(), () => {
    when(io.runs, () => {
      const [a, b] = [io.a, io.b].map((operand) => cat(all(io.signed, operand.msb()), operand));
      const first = mux(b.bit(0), a, 0);
      const spare = early ? signBytes(b) : skipped;
      step.set(spare.zext(3).add(1));
      if (early) skipped.set(spare);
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

  // Each step that was skipped would only have shifted the product by a byte.
  const [upperWord, lowerWord] = [32, 0].map((from) => {
    const after = (bytes: number): UInt<32> =>
      cat(high.sext(55), low)
        .bits(from + 8 * bytes + 31, from + 8 * bytes)
        .zext(32);
    return early ? select(skipped, [0, 1, 2, 3].map(after)) : after(0);
  });
  io.done.set(done);
  io.result.set(mux(io.upper, upperWord, lowerWord));
  io.overflow.set(upperWord.ne(lowerWord.msb().sext(32)));
}

/** `total + (digit - 1) * multiplicand`, two bits wider. */
function addMultiple(total: SInt<33>, multiplicand: SInt<33>, digit: UInt<2>): UInt<35> {
  const once = multiplicand.sext(35).asUnsigned();
  const multiple = select(digit, [once.not(), 0, once, once.shl(1)]);
  return total.sext(35).asUnsigned().add(multiple).add(digit.isZero().zext(35));
}

/** How many of the upper three bytes can go, with the sign still in what is left. */
function signBytes(b: UInt): UInt<2> {
  const fitsIn = (bits: number): Bit => b.high(34 - bits).eq(b.msb().sext(34 - bits));
  return priority(
    [3, 2, 1].map((bytes) => [fitsIn(32 - 8 * bytes), bytes]),
    uint(2).of(0),
  );
}
