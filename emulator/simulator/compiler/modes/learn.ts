/** Finds the modes of a design by splitting its samples, as a decision tree does, while that makes cycles cheaper. */
import type { Profile, Series } from '../profile.ts';
import type { SampleSet } from '../sample-set.ts';
import type { Estimator } from './estimate.ts';
import type { Field, Mode } from './fields.ts';

/** How freely to split. Costs are counted in nodes. */
export interface Policy {
  /** Each mode costs a compilation, and room in the host's instruction cache. */
  readonly mostModes: number;
  /** The share of all samples that a mode must have. The rest are left to the code that was not split. */
  readonly leastShare: number;
  /** The share of the cost that a split must save. */
  readonly leastGain: number;
  /** The share of a mode's samples in which a field may stray and still count as constant. */
  readonly tolerance: number;
  /** What it costs to go from one mode to another. */
  readonly transition: number;
  /** How many ways to split a group are tried. */
  readonly tries: number;
  maySplitOn(field: Field): boolean;
  /** What a field must spare to be worth its test, and the risk that it changes. */
  leastSpared(field: Field): number;
}

/** The share of the cost that a mode must save. */
const LEAST_SAVED = 0.05;

interface Group {
  readonly samples: SampleSet;
  readonly mode: Mode;
  /** Of all its samples together. */
  readonly cost: number;
  best?: Split;
}

interface Split {
  readonly parts: readonly Group[];
  readonly gain: number;
}

/** The commonest come first. */
export function learnModes(fields: readonly Field[], profile: Profile, estimator: Estimator, policy: Policy): Mode[] {
  const sampled = new Map(
    fields.map((field) => [field, profile.seriesOf(field.node)!] as const).filter(([, series]) => series),
  );
  const general = estimator.cost(new Map());
  const isLarge = ({ size }: SampleSet): boolean => size >= policy.leastShare * profile.samples.size;

  function groupOf(samples: SampleSet, inherited: Mode): Group {
    if (!isLarge(samples)) return { samples, mode: new Map(), cost: samples.size * general };
    const mode = new Map(inherited);
    const members = samples.members();
    const [a, b, c] = [0, members.length >> 1, members.length - 1].map((i) => members[i]);
    for (const [field, series] of sampled) {
      if (mode.has(field)) continue;
      const usual = series.values[series.values[a] === series.values[b] ? a : c];
      if (samples.isNearlyWithin(series.where(usual), policy.tolerance * samples.size)) mode.set(field, usual);
    }
    return { samples, mode, cost: samples.size * estimator.cost(mode) };
  }

  function bestSplit(group: Group): Split {
    let best: Split = { parts: [], gain: 0 };
    if (!isLarge(group.samples)) return best;
    for (const { side, overhead } of waysToSplit(group, sampled, policy)) {
      const parts = [side, group.samples.without(side)].map((samples) => groupOf(samples, group.mode));
      const gain = group.cost - parts[0].cost - parts[1].cost - overhead;
      if (gain > best.gain) best = { parts, gain };
    }
    return best;
  }

  let groups = [groupOf(profile.samples, new Map())];
  for (let splits = 0; splits < 2 * policy.mostModes; splits++) {
    const room = policy.mostModes - groups.filter(({ samples }) => isLarge(samples)).length;
    const least = policy.leastGain * groups.reduce((sum, { cost }) => sum + cost, 0);
    const [chosen] = groups
      .filter((group) => (group.best ??= bestSplit(group)).gain > least)
      .filter(({ best }) => room > 0 || !best!.parts.every(({ samples }) => isLarge(samples)))
      .sort((a, b) => b.best!.gain - a.best!.gain);
    if (!chosen) break;
    groups = groups.flatMap((group) => (group === chosen ? group.best!.parts : group));
  }
  /** The fields that most often show that a cycle is not in a mode are tested first. */
  const rarity = ([field, value]: [Field, number]): number => sampled.get(field)!.where(value).size;
  return groups
    .filter(({ samples, cost }) => cost < (1 - LEAST_SAVED) * general * samples.size)
    .sort((a, b) => b.samples.size - a.samples.size)
    .map(({ mode }) => new Map([...withoutIdleFields(mode, estimator, policy)].sort((a, b) => rarity(a) - rarity(b))))
    .filter((mode) => mode.size > 0);
}

/** The distinct ways to split a group on one value of a field: the most even and the steadiest. */
function waysToSplit(
  { samples, mode }: Group,
  sampled: ReadonlyMap<Field, Series>,
  policy: Policy,
): { side: SampleSet; overhead: number }[] {
  const ways = new Map<number, { side: SampleSet; overhead: number; promise: number }>();
  for (const [field, series] of sampled) {
    if (mode.has(field) || !policy.maySplitOn(field)) continue;
    for (const value of field.node.width > 1 ? series.distinct() : [1]) {
      const holding = series.where(value);
      const inside = samples.and(holding);
      const side = 2 * inside.size <= samples.size ? inside : samples.without(holding);
      if (side.size === 0) continue;
      const overhead = policy.transition && policy.transition * samples.flips(holding);
      ways.set(side.hash(), { side, overhead, promise: side.size / (overhead + policy.transition + 1) });
    }
  }
  return [...ways.values()].sort((a, b) => b.promise - a.promise).slice(0, policy.tries);
}

/** A field that spares nothing, such as a stale register of an idle unit, would only be a way to fall out of the mode. */
function withoutIdleFields(mode: Mode, estimator: Estimator, policy: Policy): Mode {
  const kept = new Map(mode);
  let cost = estimator.cost(kept);
  const drop = (fields: readonly Field[]): void => {
    for (const field of fields) kept.delete(field);
    const without = estimator.cost(kept);
    if (without < cost + policy.leastSpared(fields[0])) cost = without;
    else for (const field of fields) kept.set(field, mode.get(field)!);
  };
  // Many at a time in a large design, so that the work stays in proportion to its size.
  // Conditions go first, so that a register which implies one is kept instead.
  const fields = [...mode.keys()].sort((a, b) => Number(!b.state) - Number(!a.state) || b.node.width - a.node.width);
  const step = Math.ceil(fields.length / 512);
  for (let i = 0; i < fields.length; i += step) drop(fields.slice(i, i + step));
  return kept;
}

/** Those of a profile's samples in which the fields have these values. */
export function samplesIn(mode: Iterable<readonly [Field, number]>, profile: Profile): SampleSet {
  return [...mode].reduce((all, [{ node }, value]) => all.and(profile.seriesOf(node)!.where(value)), profile.samples);
}
