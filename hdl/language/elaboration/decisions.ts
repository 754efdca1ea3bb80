import type { Pattern } from '../netlist/netlist.ts';
import { ones } from '../netlist/semantics.ts';
import { type Decision, OTHERWISE } from './context.ts';
import { constantNet, logicNet, muxNet, type Net } from './net.ts';
import type { Site } from './site.ts';

/** A signal passes this many arms that leave it alone with a mux for each, and more with one mux for them all. */
const LONGEST_GAP = 16;

/** Beyond this many cases, a signal that few of them assign is a chain of muxes, and not a switch of its own. */
const LARGE_SWITCH = 256;

/** A `when` and its `elseWhen`s. The first arm whose condition is high applies. */
export class ConditionChain implements Decision {
  readonly #rows: { readonly condition: Net; readonly site: Site }[] = [];
  /** For each arm that has been asked about, and those before it, that no earlier condition is high. */
  readonly #reached: Net[] = [constantNet(1, 1n)];

  get arms(): number {
    return this.#rows.length;
  }

  /** Gives the number of the new arm. */
  add(condition: Net, site: Site): number {
    return this.#rows.push({ condition, site }) - 1;
  }

  reaches(arm: number): Net {
    for (let known = this.#reached.length - 1; known < arm; known++) {
      const passed = logicNet('not', 1, [this.#rows[known].condition]);
      this.#reached.push(known === 0 ? passed : logicNet('and', 1, [this.#reached[known], passed]));
    }
    return this.#reached[arm];
  }

  choose(assigned: ReadonlyMap<number, Net>, before: Net | undefined): Net {
    const arms = [...assigned.keys()].filter((arm) => arm !== OTHERWISE).sort((a, b) => b - a);
    let value = assigned.get(OTHERWISE) ?? before!;
    let end = assigned.has(OTHERWISE) ? this.arms : arms[0] + 1;
    for (const arm of [...arms, -1]) {
      if (end - arm - 1 > LONGEST_GAP) value = muxNet(this.reaches(end), value, before!);
      else while (--end > arm) value = muxNet(this.#rows[end].condition, before!, value);
      if (arm >= 0) value = muxNet(this.#rows[arm].condition, assigned.get(arm)!, value);
      end = arm;
    }
    return value;
  }

  gapIn(assigned: ReadonlyMap<number, unknown>): { where: string; site: Site } | undefined {
    const arm = this.#rows.findIndex((_, arm) => !assigned.has(arm));
    if (arm >= 0 && assigned.size > arm) return { where: 'when this condition is true', site: this.#rows[arm].site };
    if (arm < 0 && assigned.has(OTHERWISE)) return undefined;
    return { where: 'when this condition is false', site: this.#rows[assigned.size - 1].site };
  }

  siteOf(nets: ReadonlySet<Net>): Site | undefined {
    return this.#rows.find(({ condition }) => nets.has(condition))?.site;
  }
}

/** A `switchOn`. The first case with a matching pattern applies. */
export class Switch implements Decision {
  readonly #selector: Net;
  readonly #site: Site;
  /** Of an enumeration: the only values that the cases must cover. */
  readonly #codes?: readonly number[];
  readonly #cases: (readonly Pattern[])[] = [];
  readonly #valuesByMask = new Map<bigint, Set<bigint>>();
  #chain?: ConditionChain;
  #isExhaustive?: boolean;

  constructor(selector: Net, site: Site, codes?: readonly number[]) {
    this.#selector = selector;
    this.#site = site;
    this.#codes = codes;
  }

  get arms(): number {
    return this.#cases.length;
  }

  /** Gives the number of the new arm. */
  add(patterns: readonly Pattern[]): number {
    for (const { value, mask } of patterns) {
      this.#valuesByMask.set(mask, (this.#valuesByMask.get(mask) ?? new Set<bigint>()).add(value));
    }
    return this.#cases.push(patterns) - 1;
  }

  /** Whether one pattern of the cases so far matches all that this one does. */
  covers({ value, mask }: Pattern): boolean {
    for (const [known, values] of this.#valuesByMask) {
      if ((known & ~mask) === 0n && values.has(value & known)) return true;
    }
    return false;
  }

  choose(assigned: ReadonlyMap<number, Net>, before: Net | undefined): Net {
    if (this.arms > Math.max(LARGE_SWITCH, LONGEST_GAP * assigned.size))
      return this.#asChain().choose(assigned, before);
    const arms = this.#cases.map((_, arm) => assigned.get(arm) ?? before!);
    arms.push(assigned.get(OTHERWISE) ?? before ?? arms[arms.length - 1]);
    return logicNet({ op: 'switch', cases: this.#cases }, arms[0].width, [this.#selector, ...arms]);
  }

  gapIn(assigned: ReadonlyMap<number, unknown>): { where: string; site: Site } | undefined {
    const arm = this.#cases.findIndex((_, arm) => !assigned.has(arm));
    if (arm >= 0) return { where: `in case ${arm + 1} of this switch`, site: this.#site };
    if (assigned.has(OTHERWISE)) return undefined;
    const mask = ones(this.#selector.width);
    this.#isExhaustive ??=
      this.#codes?.every((code) => this.covers({ value: BigInt(code), mask })) ?? coversEverything(this.#cases.flat());
    return this.#isExhaustive ? undefined : { where: 'when no case of this switch matches', site: this.#site };
  }

  siteOf(nets: ReadonlySet<Net>): Site | undefined {
    return nets.has(this.#selector) ? this.#site : undefined;
  }

  #asChain(): ConditionChain {
    if (this.#chain) return this.#chain;
    const { width } = this.#selector;
    const matches = ({ value, mask }: Pattern): Net => {
      const bits =
        mask === ones(width) ? this.#selector : logicNet('and', width, [this.#selector, constantNet(width, mask)]);
      return logicNet('eq', 1, [bits, constantNet(width, value)]);
    };
    this.#chain = new ConditionChain();
    for (const patterns of this.#cases) {
      const [first = constantNet(1, 0n), ...rest] = patterns.map(matches);
      this.#chain.add(
        rest.reduce((a, b) => logicNet('or', 1, [a, b]), first),
        this.#site,
      );
    }
    return this.#chain;
  }
}

/** Whether every value matches one of `patterns`. */
function coversEverything(patterns: readonly Pattern[]): boolean {
  const pending = [patterns];
  for (let part = pending.pop(); part; part = pending.pop()) {
    if (part.length === 0) return false;
    if (part.some(({ mask }) => mask === 0n)) continue;
    const bit = part[0].mask & -part[0].mask;
    // The side that the first pattern misses is taken first, as the likelier to have a gap.
    for (const level of [part[0].value & bit, ~part[0].value & bit]) {
      const matching = part.filter(({ value, mask }) => (value & bit) === (level & mask));
      pending.push(matching.map(({ value, mask }) => ({ value: value & ~bit, mask: mask & ~bit })));
    }
  }
  return true;
}
