import { all, Bit, cat, component, input, mux, output, register, sint, uint, when } from '../index.ts';
import { Word } from '../memory/ports.ts';

/** Bits of the multiplier in each step. More would be faster and, on an FPGA with no multipliers, much larger. */
const DIGIT_BITS = 8;
const STEPS = 32 / DIGIT_BITS;

/** The ports of a unit that takes its operands when it first `runs`, and keeps its result until it is cleared. */
export const iterativePorts = {
  runs: input(Bit),
  clear: input(Bit),
  signed: input(Bit),
  a: input(Word),
  b: input(Word),
  done: output(Bit),
  result: output(Word),
  overflow: output(Bit),
};

/** Long multiplication, lowest digit first. The product shifts in as the multiplier shifts out. */
export const multiplier = component('Multiplier', { ...iterativePorts, upper: input(Bit) }, (io) => {
  const step = register('step', uint(3));
  const multiplicand = register('multiplicand', sint(33));
  const high = register('high', sint(33));
  const low = register('low', Word);
  const done = step.eq(STEPS + 1);

  when(step.isZero(), () => {
    when(io.runs, () => {
      step.set(1);
      multiplicand.set(cat(all(io.signed, io.a.msb()), io.a).asSigned());
      high.set(0);
      low.set(io.b);
    });
  }).elseWhen(done.not(), () => {
    const digit = low.low(DIGIT_BITS);
    const weighted = cat(all(step.eq(STEPS), io.signed, digit.msb()), digit).asSigned();
    const product = multiplicand.mul(weighted);
    const sum = product.add(high.sext(product.width));
    high.set(sum.bits(32 + DIGIT_BITS, DIGIT_BITS).asSigned());
    low.set(cat(sum.low(DIGIT_BITS), low.high(32 - DIGIT_BITS)));
    step.set(step.add(1));
  });
  when(io.clear, () => step.set(0));

  io.done.set(done);
  io.result.set(mux(io.upper, high.low(32), low));
  io.overflow.set(high.low(32).ne(low.msb().sext(32)));
});
