import { all, any, Bit, cat, component, mux, not, register, uint, when, type Io } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { part } from '../parts/part.ts';
import { ARITHMETIC_PORTS } from './units.ts';

const STEPS = 32;

/**
 * Restoring division of magnitudes, a bit in each cycle. The quotient shifts in as the dividend shifts out, and one
 * that overflows is 0. To negate is to invert and add one, and each register leaves that one to the adder that it feeds.
 */
export const divider = part({
  name: 'Divider',
  place: 'divider',
  hardware: (_, { arithmetic }) => component('Divider', ARITHMETIC_PORTS, (io) => divide(io, arithmetic === 'early')),
});

/** If `early`, it passes each leading byte of zeros in the dividend in one step. */
function divide(io: Io<typeof ARITHMETIC_PORTS>, early: boolean): void {
  const step = register('step', uint(6));
  /** With its carry, the divisor's magnitude negated. */
  const subtrahend = register('subtrahend', Word);
  const subtrahendCarry = register('subtrahendCarry', Bit);
  const quotient = register('quotient', Word);
  const quotientCarry = register('quotientCarry', Bit);
  const remainder = register('remainder', uint(31));
  const negative = register('negative', Bit);
  const done = step.eq(STEPS + 1);
  const wholeQuotient = (): Word => quotient.add(quotientCarry.zext(32));
  const skips = all(early, step.le(STEPS - 8), remainder.isZero(), quotient.high(8).isZero(), not(quotientCarry));

  when(step.isZero(), () => {
    when(io.runs, () => {
      const [negativeA, negativeB] = [io.a, io.b].map((operand) => all(io.signed, operand.msb()));
      step.set(1);
      subtrahend.set(mux(negativeB, io.b, io.b.not()));
      subtrahendCarry.set(not(negativeB));
      quotient.set(mux(negativeA, io.a.not(), io.a));
      quotientCarry.set(negativeA);
      remainder.set(0);
      negative.set(negativeA.xor(negativeB));
    });
  })
    .elseWhen(skips, () => {
      quotient.set(cat(quotient.low(24), negative.repeat(8)));
      step.set(step.add(8));
    })
    .elseWhen(not(done), () => {
      const dividend = wholeQuotient();
      const shifted = cat(remainder, dividend.msb());
      const difference = shifted.addWide(subtrahend).add(subtrahendCarry.zext(33));
      const fits = difference.msb();
      remainder.set(mux(fits, difference.low(31), shifted.low(31)));
      quotient.set(cat(dividend.low(31), fits.xor(negative)));
      quotientCarry.set(all(step.eq(STEPS), negative));
      step.set(step.add(1));
    });
  when(io.clear, () => step.set(0));

  const byZero = all(subtrahend.andReduce(), subtrahendCarry);
  const overflow = any(byZero, all(io.signed, quotient.msb(), not(negative)));
  io.done.set(done);
  io.result.set(mux(overflow, 0, wholeQuotient()));
  io.overflow.set(overflow);
}
