/** An outer Reed-Solomon code and an inner convolutional one, each at a bit in every cycle. */
import { all, type Bit, cat, mux, register, type UInt, uint, when } from '../../hdl/language/index.ts';
import { Sample } from './signal-processing.ts';

const Byte = uint(8);

/** The product in the field of 256 elements modulo x^8 + x^4 + x^3 + x^2 + 1, where 2 generates all but zero. */
function times(a: number, b: number): number {
  return b === 0 ? 0 : (b & 1 ? a : 0) ^ times(a & 0x80 ? (a << 1) ^ 0x11d : a << 1, b >> 1);
}

function scaled(value: UInt, constant: number): UInt {
  const terms = Array.from({ length: 8 }, (_, i): UInt => mux(value.bit(i), Byte.of(times(constant, 1 << i)), 0));
  return terms.reduce((sum, term) => sum.xor(term));
}

function rootsOf(parity: number): number[] {
  const roots = [1];
  while (roots.length < parity) roots.push(times(roots.at(-1)!, 2));
  return roots;
}

/** Where a bit lies in a frame. The first frame starts after `latency` cycles. */
function framing(name: string, bytes: number, latency: number): { byte: UInt; bit: UInt; endsByte: Bit; ends: Bit } {
  const position = register(name, uint(11), (8 * bytes - latency) % (8 * bytes));
  const ends = position.eq(8 * bytes - 1);
  position.set(mux(ends, 0, position.add(1)));
  return { byte: position.bits(10, 3), bit: position.low(3), endsByte: position.low(3).eq(7), ends };
}

/** Frames of `bytes` that end in their parity, the most significant bit first. `data` is taken once for each byte. */
export function reedSolomon(bytes: number, parity: number, data: UInt): Bit {
  const generator = rootsOf(parity).reduce(
    (terms, root) => [...terms, 0].map((term, i) => term ^ times(terms[i - 1] ?? 0, root)),
    [1],
  );
  const { byte, bit, endsByte } = framing('sending', bytes, 0);
  const remainder = Array.from({ length: parity }, (_, i) => register(`remainder${i}`, Byte));
  const held = register('held', Byte);
  const isData = byte.lt(bytes - parity);
  when(endsByte, () => {
    held.set(data);
    const feedback = mux(isData, held.xor(remainder[0]), 0);
    remainder.forEach((each, i) => each.set(scaled(feedback, generator[i + 1]).xor(remainder[i + 1] ?? 0)));
  });
  return mux(isData, held, remainder[0]).shl(bit).bit(7);
}

/** Evaluates each frame at the code's roots. When one `ends`, it is sound if all give zero. */
export function syndromes(bytes: number, parity: number, bit: Bit, latency: number): { ends: Bit; isSound: Bit } {
  const { endsByte, ends } = framing('receiving', bytes, latency);
  const earlier = register('earlier', uint(7));
  const byte = cat(earlier, bit);
  earlier.set(byte.low(7));
  const sums = rootsOf(parity).map((root, i) => {
    const syndrome = register(`syndrome${i}`, Byte);
    const sum = scaled(syndrome, root).xor(byte);
    when(endsByte, () => syndrome.set(mux(ends, 0, sum)));
    return sum;
  });
  return { ends, isSound: all(...sums.map((sum) => sum.eq(0))) };
}

export interface ConvolutionalCode {
  /** How many of the latest bits each symbol depends on. */
  readonly length: number;
  readonly polynomials: readonly [number, number];
  /** The cycles for which the decoder waits before it decides. */
  readonly depth: number;
}

/** Two symbols for each bit. */
export function convolve({ length, polynomials }: ConvolutionalCode, bit: Bit): Bit[] {
  const history = register('history', uint(length - 1));
  const window = cat(history, bit);
  history.set(window.low(length - 1));
  return polynomials.map((polynomial) => window.and(polynomial).xorReduce());
}

/** Viterbi's decoder, with a register for each state's best path. Metrics wrap round, so only differences count. */
export function viterbi({ length, polynomials, depth }: ConvolutionalCode, samples: readonly UInt[]): Bit {
  const states = 2 ** (length - 1);
  const Metric = uint(12);
  const soft = samples.map((sample) => sample.bits(Sample.width - 1, Sample.width - 6).sext(Metric.width));
  const costs = [0, 1, 2, 3].map((pair) =>
    soft.map((each, i) => ((pair >> i) & 1 ? each.neg() : each)).reduce((a, b) => a.add(b)),
  );
  const parityOf = (bits: number): number => (bits === 0 ? 0 : (bits & 1) ^ parityOf(bits >> 1));
  const costOf = (window: number): UInt =>
    costs[parityOf(window & polynomials[0]) + 2 * parityOf(window & polynomials[1])];

  const metrics = Array.from({ length: states }, (_, i) => register(`metric${i}`, Metric));
  const paths = Array.from({ length: states }, (_, i) => register(`path${i}`, uint(depth)));
  for (let state = 0; state < states; state++) {
    const windows = [state, state + states];
    const [first, second] = windows.map((window) => metrics[window >> 1].add(costOf(window)));
    const isSecond = second.sub(first).bit(Metric.width - 1);
    metrics[state].set(mux(isSecond, second, first));
    paths[state].set(
      cat(mux(isSecond, paths[windows[1] >> 1], paths[windows[0] >> 1]).low(depth - 1), uint(1).of(state & 1)),
    );
  }
  return paths[0].bit(depth - 1);
}
