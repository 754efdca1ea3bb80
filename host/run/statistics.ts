/** What `--stats` writes. docs/statistics.md defines each field. */
import type { Counters } from '../../emulator/engines/engine.ts';
import { CYCLE_KINDS, type CycleKind } from '../../hdl/processor/architecture/cycles.ts';
import { WORD_BYTES } from '../../hdl/processor/architecture/objects.ts';
import { ACTIVITIES, type Activity } from '../../hdl/processor/architecture/traps.ts';
import { packageVersion } from '../installation.ts';
import type { Config } from '../options/config.ts';
import type { Regions } from './region.ts';

export const STATISTICS_VERSION = 1;

export type Ending = 'exit' | 'cycle-limit' | 'interrupted' | 'fault';

export const COUNTED_TRAPS = ['eviction', 'overflow', 'underflow'] as const;

const WORKING = ['execute', 'microcode', 'trap'] as const;

type Stall = Exclude<CycleKind, (typeof WORKING)[number]>;

export type Cause = Activity | Stall;

function isStall(kind: CycleKind): kind is Stall {
  return !WORKING.some((working) => working === kind);
}

/**
 * A check or handler is charged with its own stalls, so that its cost is whole. The program's are told apart. A check
 * shares the program's cache lines, and takes the miss that the program would have had, so that is not its own.
 */
export function causeOf(activity: Activity, kind: CycleKind): Cause {
  if (activity === 'check' && (kind === 'dataCache' || kind === 'instructionCache')) return kind;
  return activity === 'program' && isStall(kind) ? kind : activity;
}

export const CAUSES: readonly Cause[] = ['program', ...CYCLE_KINDS.filter(isStall), ...ACTIVITIES.slice(1)];

/** The optional fields are absent only from what the first release stored. */
export interface Measurements {
  /** Null where the engine has no clock. `cyclesBy` and `breakdown` are then empty. */
  readonly cycles: number | null;
  readonly instructions: number;
  readonly traps: Readonly<Record<(typeof COUNTED_TRAPS)[number], number>>;
  readonly heapWords: number;
  readonly evictedWords: number;
  readonly collections: number;
  /** Sums to `cycles`. */
  readonly cyclesBy: Readonly<Partial<Record<Cause, number>>>;
  /** The same cycles, by activity and then by kind. */
  readonly breakdown: Readonly<Partial<Record<Activity, Readonly<Record<CycleKind, number>>>>>;
  readonly entries: Readonly<Record<Activity, number>>;
  /** Sums to `heapWords`. */
  readonly heapWordsBy: Readonly<Record<Activity, number>>;
  /** The standard events, and then the counters of the machine's own parts. Empty where the engine has no clock. */
  readonly events?: Readonly<Record<string, number>>;
  /** The most cycles between two instructions of the program. Null where the engine has no clock. */
  readonly longestPause?: number | null;
}

export interface Statistics extends Measurements {
  readonly version: typeof STATISTICS_VERSION;
  /** The Flophouse that made the figures. Absent from what the first release stored. */
  readonly release?: string;
  readonly program: string;
  readonly config: Config;
  readonly ending: Ending;
  readonly status: number;
  /** Whether the measurements cover the whole run, or the regions that the program marked. */
  readonly measured: 'run' | 'region';
  /** It has no count of cycles if it was fast-forwarded. */
  readonly wholeRun: Pick<Measurements, 'cycles' | 'instructions'>;
  /** Only if the model ran the start of the program: how much of it, and how the hardware then began. */
  readonly fastForwarded?: { readonly instructions: number; readonly caches: 'cold' };
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function tabulate<Key extends string>(keys: readonly Key[], value: (key: Key) => number): Record<Key, number> {
  return Object.fromEntries(keys.map((key) => [key, value(key)])) as Record<Key, number>;
}

export function measure({
  cycles,
  instructions,
  entries,
  heapBytes,
  events = {},
  longestPause,
}: Counters): Measurements {
  const heapWordsBy = tabulate(ACTIVITIES, (activity) => heapBytes[activity] / WORD_BYTES);
  const cyclesBy = tabulate(cycles ? CAUSES : [], () => 0);
  for (const activity of cycles ? ACTIVITIES : []) {
    for (const kind of CYCLE_KINDS) cyclesBy[causeOf(activity, kind)] += cycles![activity][kind];
  }
  return {
    cycles: cycles ? sum(Object.values(cyclesBy)) : null,
    instructions,
    traps: tabulate(COUNTED_TRAPS, (trap) => entries[trap]),
    heapWords: sum(Object.values(heapWordsBy)),
    evictedWords: heapWordsBy.eviction,
    collections: entries.collection,
    cyclesBy,
    breakdown: cycles ?? {},
    entries,
    heapWordsBy,
    events,
    longestPause: longestPause ?? null,
  };
}

interface Circumstances extends Pick<Statistics, 'program' | 'config' | 'ending' | 'status'> {
  /** The instructions that were fast-forwarded, if any were. */
  readonly skipped?: number;
}

export function statisticsOf(
  { program, config, ending, status, skipped }: Circumstances,
  regions: Regions,
): Statistics {
  const whole = measure(regions.wholeRun());
  const marked = regions.counters();
  return {
    version: STATISTICS_VERSION,
    release: packageVersion(),
    program,
    config,
    ending,
    status,
    measured: marked ? 'region' : 'run',
    ...(marked ? measure(marked) : whole),
    wholeRun: {
      cycles: skipped === undefined ? whole.cycles : null,
      instructions: whole.instructions + (skipped ?? 0),
    },
    ...(skipped !== undefined && { fastForwarded: { instructions: skipped, caches: 'cold' } }),
  };
}
