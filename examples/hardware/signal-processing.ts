/** Pipelines of signed samples in two's complement, which take one in each cycle. */
import { mux, register, type UInt, uint } from '../../hdl/language/index.ts';

export const Sample = uint(16);

/** A tap has this many bits after the point. */
const FRACTION_BITS = 8;

/** The cycles that `rotate` takes. */
export const ROTATION_STEPS = 13;

export function delayed(name: string, value: UInt, cycles = 1): UInt {
  for (let i = 0; i < cycles; i++) {
    const stage = register(`${name}_${i}`, uint(value.width));
    stage.set(value);
    value = stage;
  }
  return value;
}

/** A finite impulse response, in the transposed form. It takes a cycle. */
export function filter(name: string, sample: UInt, taps: readonly number[]): UInt {
  const Sum = uint(Sample.width + FRACTION_BITS);
  const productOf = (tap: number): UInt => {
    const factor = BigInt.asUintN(Sum.width, BigInt(Math.round(tap * 2 ** FRACTION_BITS)));
    return sample.sext(Sum.width).mul(Sum.of(factor)).low(Sum.width);
  };
  const sum = taps.reduceRight(
    (later: UInt, tap, i) => delayed(`${name}_sum${i}`, later.add(productOf(tap))),
    Sum.of(0),
  );
  return sum.bits(Sum.width - 1, FRACTION_BITS);
}

/** Turns a point by `angle`, in 65,536ths of a turn, with Volder's CORDIC. It comes out 1.65 times as far from zero. */
export function rotate(name: string, point: readonly UInt[], angle: UInt): UInt[] {
  // A half turn first leaves at most a quarter either way.
  const isBehind = angle.bit(15).xor(angle.bit(14));
  let [x, y] = point.map((each, i) => delayed(`${name}_start${i}`, mux(isBehind, each.neg(), each)));
  let rest = delayed(`${name}_angle`, angle.low(15).sext(16));
  for (let step = 0; step < ROTATION_STEPS - 1; step++) {
    const isPast = rest.bit(15);
    const towards = (what: string, value: UInt, change: UInt): UInt =>
      delayed(`${name}_${what}${step}`, mux(isPast, value.add(change), value.sub(change)));
    const scaled = (value: UInt): UInt => value.asSigned().shr(step).asUnsigned();
    const turn = uint(16).of(Math.round((Math.atan(2 ** -step) / Math.PI) * 2 ** 15));
    [x, y, rest] = [towards('x', x, scaled(y)), towards('y', y, scaled(x).neg()), towards('rest', rest, turn)];
  }
  return [x, y];
}
