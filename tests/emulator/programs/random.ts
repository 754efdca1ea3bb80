import type { Field } from '../../../hdl/processor/architecture/fields.ts';

const EDGES = [0, 1, 2, 31, 32, 33, 63, 64, 0x7f, 0x80, 0x7fff, 0x8000, 0xffff, 0x10000, 0x7fff_ffff, 0x8000_0000];

/** Seeded random choices of words and operands. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** Uniform and unsigned: a counter, scrambled by multiplications and shifts. */
  word(): number {
    let x = (this.#state = (this.#state + 0x9e37_79b9) | 0);
    x = Math.imul(x ^ (x >>> 16), 0x85eb_ca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2_ae35);
    return (x ^ (x >>> 16)) >>> 0;
  }

  /** From `min` to `max` inclusive. */
  between(min: number, max: number): number {
    return min + Math.floor((this.word() / 2 ** 32) * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.word() < probability * 2 ** 32;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)];
  }

  /** Often a word at which carries, overflows and shifts change their behaviour. */
  awkwardWord(): number {
    return this.chance(0.4) ? this.word() : (this.pick(EDGES) * this.pick([1, -1])) >>> 0;
  }

  /** Any value that fits, and often one at the end of the range. */
  operand({ inWords, min, max }: Field): number {
    const value = this.chance(0.25)
      ? this.pick([min, max, Math.max(min, 0), Math.max(min, -1)])
      : this.between(min, max);
    return inWords ? value & ~3 : value;
  }
}
