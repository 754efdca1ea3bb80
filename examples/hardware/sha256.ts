/** SHA-256 as FIPS 180-4 defines it, one round in each cycle. The section numbers are the standard's. */
import {
  assert,
  Bit,
  cat,
  component,
  input,
  mux,
  output,
  register,
  rom,
  stateMachine,
  type UInt,
  uint,
  when,
} from '../../hdl/language/index.ts';

const Word = uint(32);
type Word = UInt<32>;

const ROUNDS = 64;

const primes: bigint[] = [];
for (let n = 2n; primes.length < ROUNDS; n++) if (primes.every((prime) => n % prime !== 0n)) primes.push(n);

/** The first 32 bits of the fraction of a prime's square or cube root. */
function rootFraction(prime: bigint, degree: bigint): bigint {
  let root = 0n;
  for (let bit = 1n << 40n; bit > 0n; bit >>= 1n) if ((root | bit) ** degree <= prime << (32n * degree)) root |= bit;
  return BigInt.asUintN(32, root);
}

/** §4.2.2 and §5.3.3. */
const ROUND_CONSTANTS = primes.map((prime) => rootFraction(prime, 3n));
const INITIAL_HASH = primes.slice(0, 8).map((prime) => rootFraction(prime, 2n));

// §4.1.2.
const rotr = (x: Word, by: number): Word => x.rotl(-by);
const choose = (x: Word, y: Word, z: Word): Word => x.and(y).xor(x.not().and(z));
const majority = (x: Word, y: Word, z: Word): Word => x.and(y).xor(x.and(z)).xor(y.and(z));
const bigSigma0 = (x: Word): Word => rotr(x, 2).xor(rotr(x, 13)).xor(rotr(x, 22));
const bigSigma1 = (x: Word): Word => rotr(x, 6).xor(rotr(x, 11)).xor(rotr(x, 25));
const sigma0 = (x: Word): Word => rotr(x, 7).xor(rotr(x, 18)).xor(x.shr(3));
const sigma1 = (x: Word): Word => rotr(x, 17).xor(rotr(x, 19)).xor(x.shr(10));

const setAll = (targets: readonly Word[], values: readonly Word[]): void =>
  targets.forEach((target, i) => target.set(values[i]));

/** The cycles from one in which a block is taken to the next in which the core is ready. */
export const CYCLES_PER_BLOCK = ROUNDS + 2;

const ports = {
  /** Takes `block`. Raise it only while `ready` is high. */
  start: input(Bit),
  /** Whether the block is the first of its message. */
  first: input(Bit),
  /** Sixteen words of the padded message, the earliest in the most significant place. */
  block: input(uint(512)),
  ready: output(Bit),
  /** The hash of the blocks so far, while `ready` is high. */
  digest: output(uint(256)),
};

/** §6.2.2. The message schedule is a window of sixteen words, which slides by one in each round. */
export const sha256 = component('Sha256', ports, (io) => {
  const constants = rom('constants', Word, ROUND_CONSTANTS);
  const hash = INITIAL_HASH.map((_, i) => register(`hash${i}`, Word));
  const working = [...'abcdefgh'].map((name) => register(name, Word));
  const w = Array.from({ length: 16 }, (_, i) => register(`w${i}`, Word));
  const round = register('round', uint(6));
  const [a, b, c, d, e, f, g, h] = working;

  const state = stateMachine('state', {
    idle: (goTo) =>
      when(io.start, () => {
        const previous = hash.map((word, i) => mux(io.first, INITIAL_HASH[i], word));
        setAll(hash, previous);
        setAll(working, previous);
        setAll(
          w,
          w.map((_, i) => io.block.bits(511 - 32 * i, 480 - 32 * i)),
        );
        goTo('mixing');
      }),
    mixing: (goTo) => {
      const t1 = h
        .add(bigSigma1(e))
        .add(choose(e, f, g))
        .add(constants.read(round))
        .add(w[0])
        .named('t1');
      const t2 = bigSigma0(a)
        .add(majority(a, b, c))
        .named('t2');
      setAll(working, [t1.add(t2), a, b, c, d.add(t1), e, f, g]);
      setAll(w, [...w.slice(1), sigma1(w[14]).add(w[9]).add(sigma0(w[1])).add(w[0])]);
      round.set(round.add(1));
      when(round.eq(ROUNDS - 1), () => goTo('adding'));
    },
    adding: (goTo) => {
      setAll(
        hash,
        hash.map((word, i) => word.add(working[i])),
      );
      goTo('idle');
    },
  });

  io.ready.set(state.is('idle'));
  io.digest.set(cat(...hash));
  when(io.start, () => assert(io.ready, 'a block is offered only when the core is ready'));
});
