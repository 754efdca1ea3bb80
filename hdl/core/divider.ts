import { all, any, Bit, cat, component, mux, not, register, uint, when } from '../index.ts';
import { Word } from '../memory/ports.ts';
import { iterativePorts } from './multiplier.ts';

/** Restoring division of magnitudes, a bit in each cycle. A quotient that overflows is 0. */
export const divider = component('Divider', iterativePorts, (io) => {
  const step = register('step', uint(6));
  const divisor = register('divisor', Word);
  const remainder = register('remainder', Word);
  const quotient = register('quotient', Word);
  const negative = register('negative', Bit);
  const done = step.eq(33);
  const magnitude = (value: Word): Word => mux(all(io.signed, value.msb()), value.neg(), value);

  when(step.isZero(), () => {
    when(io.runs, () => {
      step.set(1);
      divisor.set(magnitude(io.b));
      remainder.set(0);
      quotient.set(magnitude(io.a));
      negative.set(all(io.signed, io.a.msb().xor(io.b.msb())));
    });
  }).elseWhen(not(done), () => {
    const shifted = cat(remainder, quotient.msb());
    const difference = shifted.subWide(divisor.zext(33));
    const fits = not(difference.msb());
    remainder.set(mux(fits, difference.low(32), shifted.low(32)));
    quotient.set(cat(quotient.low(31), fits));
    step.set(step.add(1));
  });
  when(io.clear, () => step.set(0));

  const overflow = any(divisor.isZero(), all(io.signed, quotient.msb(), not(negative)));
  io.done.set(done);
  io.result.set(mux(overflow, 0, mux(negative, quotient.neg(), quotient)));
  io.overflow.set(overflow);
});
