/** The words of memory whose contents are at hand, so that they need not be loaded again. */
import type { Access, Action, Operand } from './flow.ts';

export interface Address {
  readonly base: Operand;
  readonly offset: Operand;
  readonly width: Access['width'];
}

export interface Loaded extends Address {
  readonly value: Operand;
}

/** Oldest first. A list is never changed, so each path can keep its own. */
export type Loads = readonly Loaded[];

/** Each may hold a register until its next use. */
const MAX_LOADS = 6;

const same = (a: Operand, b: Operand): boolean =>
  a === b || (a.kind === 'constant' && b.kind === 'constant' && a.value === b.value);

const isRaw = ({ value }: Loaded): boolean => 'raw' in value && value.raw;

export function recall(loads: Loads, { base, offset, width }: Address): Operand | undefined {
  return loads.find((load) => same(load.base, base) && same(load.offset, offset) && load.width === width)?.value;
}

/** An unallocated register changes unannounced, so nothing is noted of one. */
export function withLoad(loads: Loads, load: Loaded): Loads {
  if ([load.base, load.offset, load.value].some(({ kind }) => kind === 'register')) return loads;
  return [...loads.slice(1 - MAX_LOADS), load];
}

/** What survives the store of a value. An offset includes the base's tag, so one field always has one offset. */
export function afterStore(loads: Loads, { base, offset }: Address): Loads {
  const isApart = (a: Operand, b: Operand): boolean => a.kind === 'constant' && b.kind === 'constant' && !same(a, b);
  return loads.filter((load) => isApart(load.offset, offset) || isApart(load.base, base));
}

/** What survives any action of a kind. */
export function after(loads: Loads, { kind }: Action): Loads {
  if (kind === 'compute' || kind === 'load') return loads;
  return kind === 'allocate' || kind === 'guard' ? afterMoving(loads) : [];
}

/** What survives code that may move objects, but changes none. No one keeps a raw word up to date. */
export function afterMoving(loads: Loads): Loads {
  return loads.some(isRaw) ? loads.filter((load) => !isRaw(load)) : loads;
}

export function inBoth(a: Loads, b: Loads): Loads {
  return a === b ? a : a.filter((load) => b.includes(load));
}
