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
    // Rows of adders, since synthesis makes `mul` nearly three times as large. The top bit of a signed b weighs -2^31.
    let [upper, lower] = [high, low];
    for (let row = 1; row <= DIGIT_BITS; row++) {
      const subtracts = row === DIGIT_BITS && all(step.eq(STEPS), io.signed);
      const changed = subtracts
        ? mux(subtracts, upper.subWide(multiplicand), upper.addWide(multiplicand))
        : upper.addWide(multiplicand);
      const sum = mux(lower.bit(0), changed, upper.sext(34));
      [upper, lower] = [sum.high(33).asSigned(), cat(sum.bit(0), lower.high(31))];
    }
    high.set(upper);
    low.set(lower);
    step.set(step.add(1));
  });
  when(io.clear, () => step.set(0));

  io.done.set(done);
  io.result.set(mux(io.upper, high.low(32), low));
  io.overflow.set(high.low(32).ne(low.msb().sext(32)));
});
