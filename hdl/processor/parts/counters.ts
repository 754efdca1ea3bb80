/** Counts of events. They are netlist, but only a chip on a board has them, and nothing in the chip reads them. */
import { register, uint, when, type Netlist, type UInt } from '../../language/index.ts';
import { pathOf } from '../../language/netlist/paths.ts';
import type { SystemParameters } from './parameters.ts';

/** What every machine counts. docs/statistics.md defines each. */
export const STANDARD_EVENTS = [
  'instructionCacheAccesses',
  'instructionCacheMisses',
  'dataCacheAccesses',
  'dataCacheMisses',
  'dataCacheWriteBacks',
  'busWords',
  'mispredictions',
] as const;

const PREFIX = 'counters.';

/** Adds `amount` to the counter `name` in every cycle. For an event that comes `often`, a test costs more than the sum. */
export function count({ counting }: SystemParameters, name: string, amount: UInt, { often = false } = {}): void {
  if (!counting) return;
  const total = register(PREFIX + name, uint(48));
  when(often || amount.orReduce(), () => total.set(total.add(amount.zext(48))));
}

/** The path of each counter in a board, by its name. The standard ones come first. */
export function countersIn(netlist: Netlist): Map<string, string> {
  const counters = netlist.signals.filter(({ name, kind }) => kind === 'register' && name.startsWith(PREFIX));
  const paths = new Map<string, string>(STANDARD_EVENTS.map((name) => [name, '']));
  for (const signal of counters) paths.set(signal.name.slice(PREFIX.length), pathOf(netlist, signal));
  return paths;
}
