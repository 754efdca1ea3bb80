import type { Fact, Guard } from './guards.ts';
import type { Node } from './node.ts';
import { SampleSet } from './sample-set.ts';

export const SAMPLE_BITS = 16;
/** For hashing: 2^64 over the golden ratio. */
export const SCATTER = 0x9e37_79b9_7f4a_7c15n;

/** A node's value in each sample, or a hash of it if it is wider than `SAMPLE_BITS`. */
export class Series {
  readonly values: Uint16Array;
  readonly #sets = new Map<number, SampleSet>();

  #distinct?: number[];

  constructor(values: Uint16Array) {
    this.values = values;
  }

  distinct(): readonly number[] {
    return (this.#distinct ??= [...new Set(this.values)]);
  }

  where(value: number): SampleSet {
    const { values } = this;
    if (!this.#sets.has(value))
      this.#sets.set(
        value,
        SampleSet.where(values.length, (i) => values[i] === value),
      );
    return this.#sets.get(value)!;
  }
}

/** What the nodes of a graph were in some sampled cycles. It guides the compiler, and no result depends on it. */
export class Profile {
  readonly samples: SampleSet;
  /** Not every node is sampled. */
  readonly seriesOf: (node: Node) => Series | undefined;
  readonly #holding = new Map<Fact, SampleSet | undefined>();
  readonly #shares = new Map<Guard, number>();

  constructor(samples: SampleSet, seriesOf: (node: Node) => Series | undefined) {
    this.samples = samples;
    this.seriesOf = seriesOf;
  }

  within(samples: SampleSet): Profile {
    return new Profile(samples, this.seriesOf);
  }

  /** The share of the cycles in which a guard holds. A fact that was not sampled counts as the toss of a coin. */
  share(guard: Guard): number {
    if (!this.#shares.has(guard)) {
      const known = guard.flatMap((fact) => this.#where(fact) ?? []);
      const { size } = known.reduce((all, samples) => all.and(samples), this.samples);
      this.#shares.set(guard, size / this.samples.size / 2 ** (guard.length - known.length));
    }
    return this.#shares.get(guard)!;
  }

  /** How often a fact holds in the cycles where a guard does, if it ever does. */
  odds(fact: Fact, given: Guard): number | undefined {
    const whole = this.share(given);
    return whole === 0 ? undefined : this.share([...given, fact]) / whole;
  }

  #where(fact: Fact): SampleSet | undefined {
    const { selector, table } = fact.decision;
    if (selector.width === 1) return this.#atLevel(selector, Number(fact.arms >> 1n));
    if (!this.#holding.has(fact)) {
      const series = this.seriesOf(selector);
      const others = series?.distinct().filter((value) => ((fact.arms >> BigInt(table[value])) & 1n) === 0n);
      this.#holding.set(
        fact,
        others?.reduce((rest, value) => rest.without(series!.where(value)), this.samples),
      );
    }
    return this.#holding.get(fact);
  }

  /** Rewriting a graph makes new gates between the nodes that were sampled. */
  #atLevel(node: Node, level: number, depth = 3): SampleSet | undefined {
    const { op } = node.kind;
    const series = this.seriesOf(node);
    if (series || depth === 0) return series?.where(level);
    if (op === 'not') return this.#atLevel(node.args[0], 1 - level, depth);
    if (op !== 'and' && op !== 'or') return undefined;
    const passing = Number(op === 'and');
    const [a, b] = node.args.map((arg) => this.#atLevel(arg, passing, depth - 1));
    return a && b && (level === passing ? a.and(b) : this.samples.without(a.and(b)));
  }
}
