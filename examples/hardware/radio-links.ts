import {
  all,
  type Bit,
  cat,
  type Component,
  component,
  instance,
  mux,
  output,
  register,
  type UInt,
  uint,
  when,
} from '../../hdl/language/index.ts';
import { convolve, type ConvolutionalCode, reedSolomon, syndromes, viterbi } from './error-correction.ts';
import { delayed, filter, rotate, ROTATION_STEPS, Sample } from './signal-processing.ts';

export interface LinkParameters {
  readonly code: ConvolutionalCode;
  /** The bytes of a Reed-Solomon frame, and how many of them are parity. */
  readonly frame: number;
  readonly parity: number;
  /** The strength of the channel's echo, and the length of the filter that cancels it. */
  readonly echo: number;
  readonly taps: number;
  /** How far the carrier turns in a cycle, in 65,536ths of a turn. */
  readonly carrier: number;
}

const LINKS: readonly LinkParameters[] = [
  {
    code: { length: 7, polynomials: [0o171, 0o133], depth: 48 },
    frame: 255,
    parity: 32,
    echo: 0.5,
    taps: 8,
    carrier: 1031,
  },
  {
    code: { length: 8, polynomials: [0o247, 0o371], depth: 56 },
    frame: 204,
    parity: 16,
    echo: -0.45,
    taps: 7,
    carrier: 7919,
  },
  {
    code: { length: 9, polynomials: [0o561, 0o753], depth: 64 },
    frame: 100,
    parity: 10,
    echo: 0.55,
    taps: 10,
    carrier: 211,
  },
];

const AMPLITUDE = 1500;
const NOISE_BITS = 12;

const linkPorts = {
  frames: output(uint(32)),
  /** The frames that arrived with an error. */
  spoilt: output(uint(32)),
  /** The symbols that the noise turned over, before decoding. */
  flipped: output(uint(32)),
};

/** Marsaglia's xorshift, a step in each cycle. */
function randomBits(name: string, seed: number): UInt {
  const state = register(name, uint(32), seed);
  const first = state.xor(state.shl(13));
  const second = first.xor(first.shr(17));
  state.set(second.xor(second.shl(5)));
  return state;
}

function tally(name: string, event: Bit): UInt<32> {
  const total = register(name, uint(32));
  when(event, () => total.set(total.add(1)));
  return total;
}

/** A transmitter, a noisy channel with an echo, and a receiver. It carries a bit in each cycle. */
export function radioLink({ code, frame, parity, echo, taps, carrier }: LinkParameters): Component<typeof linkPorts> {
  return component(`Link${code.length}`, linkPorts, (io) => {
    const symbols = convolve(code, reedSolomon(frame, parity, randomBits('data', carrier).low(8)));
    const levels = symbols.map((bit) => mux(bit, Sample.of(AMPLITUDE), Sample.of(2 ** Sample.width - AMPLITUDE)));
    const phase = register('phase', uint(16));
    phase.set(phase.add(carrier));

    const cancelling = Array.from({ length: taps }, (_, i) => (-echo) ** i);
    const equalised = rotate('up', levels, phase).map((sent, i) => {
      const noise = randomBits(`noise${i}`, carrier * (i + 2))
        .low(NOISE_BITS)
        .sext(Sample.width);
      return filter(`equaliser${i}`, filter(`channel${i}`, sent, [1, echo]).add(noise), cancelling);
    });
    const flight = ROTATION_STEPS + 2;
    const received = rotate('down', equalised, phase.neg().add((flight * carrier) % 2 ** 16));

    const expected = delayed('expected', symbols[0], flight + ROTATION_STEPS);
    io.flipped.set(tally('flips', received[0].bit(Sample.width - 1).eq(expected)));
    const { ends, isSound } = syndromes(frame, parity, viterbi(code, received), flight + ROTATION_STEPS + code.depth);
    io.frames.set(tally('ended', ends));
    io.spoilt.set(tally('failed', all(ends, isSound.not())));
  });
}

const ports = { checksum: output(uint(96)) };

/**
 * A large design for measuring simulators, whose parts are not alike: three links with different codes and filters, in
 * which nearly all the logic feeds other logic and is busy in every cycle. It needs no input.
 */
export const radioLinks = component('RadioLinks', ports, (io) => {
  const links = LINKS.map((parameters, i) => instance(`link${i}`, radioLink(parameters)));
  io.checksum.set(links.map(({ frames, spoilt, flipped }) => cat(frames, spoilt, flipped)).reduce((a, b) => a.add(b)));
});
