/** The part of a run that the statistics cover. */
import type { Counters, Engine } from '../../emulator/engines/engine.ts';
import { ERRNO } from '../../emulator/process/errno.ts';
import type { TestBench } from '../../emulator/simulator/index.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';

/** Every engine that has a clock has a bench. */
type Measured = Engine & { readonly bench?: Pick<TestBench, 'peek'> };

/** `a + sign * b`, through records of numbers nested to any depth. */
function combine<T>(a: T, b: T, sign: 1 | -1): T {
  if (typeof a === 'number') return (a + sign * (b as number)) as T;
  if (a === undefined) return a;
  const entries = Object.entries(a as object).map(([key, value]) => [key, combine(value, b[key as keyof T], sign)]);
  return Object.fromEntries(entries);
}

/** Adds up the regions that a program marks. Starting an open one, or ending a closed one, does nothing. */
export class Regions {
  readonly #engine: Measured;
  #closed: Counters | undefined;
  #start: Counters | undefined;
  readonly #longestPause = { run: 0, regions: 0 };

  constructor(engine: Measured) {
    this.#engine = engine;
  }

  /** Serves the system call. Neither `sc` retires inside the region. */
  serve(argument: number): void {
    if (argument === 0) [this.#closed, this.#start] = [this.counters(), undefined];
    const failed = argument > 1;
    this.#engine.finishSystemCall({ kind: 'return', value: failed ? ERRNO.EINVAL : 0, failed });
    if (argument === 1) this.#start ??= this.#engine.counters();
  }

  /** Call this before each system call ends, since the engine then forgets its longest pause. */
  notePause(): void {
    const longestPause = this.#engine.bench?.peek(SIGNALS.longestPause) ?? 0;
    const longest = this.#longestPause;
    longest.run = Math.max(longest.run, longestPause);
    if (this.#start) longest.regions = Math.max(longest.regions, longestPause);
  }

  wholeRun(): Counters {
    return this.#withPause(this.#engine.counters(), 'run');
  }

  /** What has happened in the regions so far, if the program has marked any. */
  counters(): Counters | undefined {
    if (!this.#start) return this.#closed;
    const open = combine(this.#engine.counters(), this.#start, -1);
    return this.#withPause(this.#closed ? combine(this.#closed, open, 1) : open, 'regions');
  }

  #withPause(counters: Counters, within: 'run' | 'regions'): Counters {
    this.notePause();
    return counters.cycles ? { ...counters, longestPause: this.#longestPause[within] } : counters;
  }
}
