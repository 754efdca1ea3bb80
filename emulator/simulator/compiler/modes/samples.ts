/** Where a few bits lie in one word of storage. */
export interface Place {
  readonly address: number;
  readonly shift: number;
  readonly mask: number;
}

/** The values at some places in some pairs of consecutive cycles. Samples `2i` and `2i + 1` are a pair. */
export class Samples {
  readonly places: readonly Place[];
  /** One for each place. */
  readonly columns: readonly Uint8Array[];
  readonly capacity: number;
  /** How many have been taken. The latest replace the earliest. */
  taken = 0;

  constructor(places: readonly Place[], capacity: number) {
    this.places = places;
    this.columns = places.map(() => new Uint8Array(capacity));
    this.capacity = capacity;
  }

  take(words: Uint32Array): void {
    const index = this.taken++ % this.capacity;
    this.places.forEach(({ address, shift, mask }, i) => (this.columns[i][index] = (words[address] >>> shift) & mask));
  }

  /** The indices of the latest `count` samples, or of all. */
  latest(count = this.capacity): number[] {
    const length = Math.min(count, this.taken);
    return Array.from({ length }, (_, i) => (this.taken - length + i) % this.capacity);
  }

  /** The share of the latest samples that are in none of the modes, each of which gives values to some columns. */
  missed(modes: readonly (readonly (readonly [number, number])[])[], count?: number): number {
    const indices = this.latest(count);
    const fits = (i: number): boolean =>
      modes.some((mode) => mode.every(([at, value]) => this.columns[at][i] === value));
    return indices.filter((i) => !fits(i)).length / indices.length;
  }
}
