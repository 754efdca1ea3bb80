/** Finds the modes of a design by splitting its samples, as a decision tree does, while that makes cycles cheaper. */
import type { Estimator } from './estimate.ts';
import type { Field, Mode, Evidence } from './fields.ts';

/** Each costs a compilation, and room in the host's instruction cache. */
const MOST_MODES = 4;
const MOST_SPLITS = 8;
/** The share of all samples that a mode must have. The rest are left to the general code. */
const LEAST_SHARE = 0.03;
/** The share of a mode's samples in which a field may stray and still count as constant. */
const TOLERANCE = 0.004;
/** A split must save this share of the cost, and a mode this share of a general cycle. */
const LEAST_GAIN = { split: 0.025, mode: 0.05 };
/** The nodes that a field must spare to be worth its test, and the risk that it changes. */
const LEAST_SPARED = 5;
/** What it costs to go from one mode to another, in nodes. */
const TRANSITION = 3000;
/** Only a register this narrow is tried as the key of a split, and only so many values of them. */
const KEYS = { bits: 3, count: 24 };

interface Group {
  readonly indices: readonly number[];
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
export function learnModes(samples: Evidence, estimator: Estimator): Mode[] {
  const all = samples.latest();
  const general = estimator.cost(new Map());
  const isLarge = (indices: readonly number[]): boolean => indices.length >= LEAST_SHARE * all.length;

  function groupOf(indices: readonly number[], inherited: Mode): Group {
    if (!isLarge(indices)) return { indices, mode: new Map(), cost: indices.length * general };
    const mode = new Map(inherited);
    for (const [field, column] of samples.columns) {
      const value = mode.has(field) ? undefined : usualValue(column, indices);
      if (value !== undefined) mode.set(field, value);
    }
    return { indices, mode, cost: indices.length * estimator.cost(mode) };
  }

  function bestSplit(group: Group): Split {
    let best: Split = { parts: [], gain: 0 };
    if (!isLarge(group.indices)) return best;
    for (const { column, value, flips } of keysOf(samples, group)) {
      const sides = [true, false].map((side) => group.indices.filter((i) => (column[i] === value) === side));
      const parts = sides.map((indices) => groupOf(indices, group.mode));
      const gain = group.cost - parts[0].cost - parts[1].cost - flips * TRANSITION;
      if (gain > best.gain) best = { parts, gain };
    }
    return best;
  }

  let groups = [groupOf(all, new Map())];
  for (let splits = 0; splits < MOST_SPLITS; splits++) {
    const room = MOST_MODES - groups.filter(({ indices }) => isLarge(indices)).length;
    const least = LEAST_GAIN.split * groups.reduce((sum, { cost }) => sum + cost, 0);
    const [chosen] = groups
      .filter((group) => (group.best ??= bestSplit(group)).gain > least)
      .filter(({ best }) => room > 0 || !best!.parts.every(({ indices }) => isLarge(indices)))
      .sort((a, b) => b.best!.gain - a.best!.gain);
    if (!chosen) break;
    groups = groups.flatMap((group) => (group === chosen ? group.best!.parts : group));
  }
  return groups
    .filter(({ indices, cost }) => cost < (1 - LEAST_GAIN.mode) * general * indices.length)
    .sort((a, b) => b.indices.length - a.indices.length)
    .map(({ mode }) => tellingFirst(samples, withoutIdleFields(mode, estimator)))
    .filter((mode) => mode.size > 0);
}

function usualValue(column: Uint8Array, indices: readonly number[]): number | undefined {
  const [a, b, c] = [0, indices.length >> 1, indices.length - 1].map((i) => column[indices[i]]);
  const value = a === b ? a : c;
  let allowance = TOLERANCE * indices.length;
  for (const i of indices) if (column[i] !== value && --allowance < 0) return undefined;
  return value;
}

/** The distinct ways to split a group on one value of a register or a condition, the steadiest first. */
function keysOf(samples: Evidence, { indices, mode }: Group): { column: Uint8Array; value: number; flips: number }[] {
  const keys = new Map<number, { column: Uint8Array; value: number; flips: number; steadiness: number }>();
  for (const [field, column] of samples.columns) {
    if (field.node !== (field.state ?? field.node) || field.node.width > KEYS.bits || mode.has(field)) continue;
    for (let value = 0; value <= field.mask; value++) {
      let [count, flips, hash] = [0, 0, 0];
      for (const i of indices) {
        const holds = column[i] === value;
        if (holds) count++;
        if (holds !== (column[i ^ 1] === value)) flips++;
        if (holds === (column[indices[0]] === value)) hash = (Math.imul(hash, 1_000_003) + i + 1) | 0;
      }
      const smaller = Math.min(count, indices.length - count);
      if (smaller > 0) keys.set(hash, { column, value, flips, steadiness: smaller / (flips + 1) });
    }
  }
  return [...keys.values()].sort((a, b) => b.steadiness - a.steadiness).slice(0, KEYS.count);
}

/** A field that spares nothing, such as a stale register of an idle unit, would only be a way to fall out of the mode. */
function withoutIdleFields(mode: Mode, estimator: Estimator): Mode {
  const kept = new Map(mode);
  let cost = estimator.cost(kept);
  const drop = (fields: readonly Field[]): void => {
    for (const field of fields) kept.delete(field);
    const without = estimator.cost(kept);
    if (without < cost + LEAST_SPARED) cost = without;
    else for (const field of fields) kept.set(field, mode.get(field)!);
  };
  // Many at a time in a large design, so that the work stays in proportion to its size.
  // Conditions go first, so that a register which implies one is kept instead.
  const fields = [...mode.keys()].sort((a, b) => Number(!b.state) - Number(!a.state) || b.node.width - a.node.width);
  const step = Math.ceil(fields.length / 512);
  for (let i = 0; i < fields.length; i += step) drop(fields.slice(i, i + step));
  return kept;
}

/** Puts first the fields that most often show that a cycle is not in the mode. */
function tellingFirst(samples: Evidence, mode: Mode): Mode {
  const all = samples.latest();
  const strays = ([field, value]: [Field, number]): number => {
    const column = samples.columns.get(field)!;
    return all.reduce((count, i) => count + Number(column[i] !== value), 0);
  };
  const ranked = [...mode].map((entry) => ({ entry, strays: strays(entry) })).sort((a, b) => b.strays - a.strays);
  return new Map(ranked.map(({ entry }) => entry));
}
