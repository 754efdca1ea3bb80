import { MEMORY_MAP } from '../../hdl/processor/architecture/memory-map.ts';
import {
  ACTIVITIES,
  activityOf,
  allocates,
  LABEL,
  TRAP_CAUSES,
  type Activity,
  type TrapCause,
} from '../../hdl/processor/architecture/traps.ts';
import type { Counters } from './engine.ts';

const OF_TRAP = new Map(TRAP_CAUSES.map((cause) => [cause, ACTIVITIES.indexOf(activityOf(cause))]));

export function byActivity<T>(value: (index: number) => T): Record<Activity, T> {
  return Object.fromEntries(ACTIVITIES.map((activity, i) => [activity, value(i)])) as Record<Activity, T>;
}

/** Counts entries and heap growth for the instruction-level model, as the monitor does for the hardware. */
export class ActivityCounters {
  readonly #labels: Uint8Array;
  readonly #entries: Float64Array;
  readonly #heapBytes: Float64Array;
  /** An index into `ACTIVITIES`. */
  current = 0;

  /** The counters have an element for each activity. */
  constructor(labels: Uint8Array, entries: Float64Array, heapBytes: Float64Array) {
    this.#labels = labels;
    this.#entries = entries;
    this.#heapBytes = heapBytes;
  }

  get labelled(): boolean {
    return this.#labels.length > 0;
  }

  labelAt(pc: number): number {
    const index = (pc - MEMORY_MAP.text) >>> 2;
    return index < this.#labels.length ? this.#labels[index] : 0;
  }

  retired(pc: number, heapGrowth: number): void {
    const label = this.labelAt(pc);
    const activity = label & LABEL.activityMask;
    if (activity !== LABEL.inherited) this.current = activity;
    if (label & LABEL.entry) this.#entries[this.current]++;
    if (heapGrowth !== 0 && allocates(label)) this.#grow(heapGrowth);
  }

  trapped(cause: TrapCause, heapGrowth: number): void {
    this.current = OF_TRAP.get(cause)!;
    this.#entries[this.current]++;
    this.#grow(heapGrowth);
  }

  totals(): Pick<Counters, 'entries' | 'heapBytes'> {
    return { entries: byActivity((i) => this.#entries[i]), heapBytes: byActivity((i) => this.#heapBytes[i]) };
  }

  #grow(bytes: number): void {
    if (this.labelled) this.#heapBytes[this.current] += bytes;
  }
}
