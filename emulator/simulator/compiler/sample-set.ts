/** Some of the samples of a run, as a bit for each. Samples `2i` and `2i + 1` are of consecutive cycles. */
export class SampleSet {
  readonly #bits: Int32Array;
  readonly size: number;

  private constructor(bits: Int32Array) {
    this.#bits = bits;
    let size = 0;
    for (let i = 0; i < bits.length; i++) size += countBits(bits[i]);
    this.size = size;
  }

  /** Those of the first `count` samples for which `holds`. */
  static where(count: number, holds: (sample: number) => boolean): SampleSet {
    const bits = new Int32Array(Math.ceil(count / 32));
    for (let i = 0; i < count; i++) if (holds(i)) bits[i >> 5] |= 1 << i;
    return new SampleSet(bits);
  }

  and(other: SampleSet): SampleSet {
    return this.#meet(other, 0);
  }

  without(other: SampleSet): SampleSet {
    return this.#meet(other, -1);
  }

  /** Whether at most `most` of these samples are missing from the other set. */
  isNearlyWithin(other: SampleSet, most: number): boolean {
    const [own, others] = [this.#bits, other.#bits];
    for (let i = 0; i < own.length; i++) {
      const missing = own[i] & ~others[i];
      if (missing !== 0 && (most -= countBits(missing)) < 0) return false;
    }
    return true;
  }

  /** How many of these samples differ from the other of their pair in whether `other` has them. */
  flips(other: SampleSet): number {
    let count = 0;
    for (let i = 0; i < this.#bits.length; i++) {
      const pairs = (other.#bits[i] ^ (other.#bits[i] >>> 1)) & 0x5555_5555;
      count += countBits(this.#bits[i] & (pairs | (pairs << 1)));
    }
    return count;
  }

  /** Equal sets have equal hashes. */
  hash(): number {
    return this.#bits.reduce((hash, word) => (Math.imul(hash ^ (hash >>> 15), 1_000_003) + word) | 0, 0);
  }

  members(): number[] {
    const members: number[] = [];
    for (let i = 0; i < this.#bits.length; i++) {
      for (let rest = this.#bits[i]; rest !== 0; rest &= rest - 1) members.push(32 * i + 31 - Math.clz32(rest & -rest));
    }
    return members;
  }

  #meet(other: SampleSet, inversion: number): SampleSet {
    const bits = this.#bits.slice();
    for (let i = 0; i < bits.length; i++) bits[i] &= other.#bits[i] ^ inversion;
    return new SampleSet(bits);
  }
}

function countBits(word: number): number {
  word -= (word >>> 1) & 0x5555_5555;
  word = (word & 0x3333_3333) + ((word >>> 2) & 0x3333_3333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f_0f0f, 0x0101_0101) >>> 24;
}
