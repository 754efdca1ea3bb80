/** Lets a run go back a little way, so that a trace can start before the event that triggers it. */
import { STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { MEMORIES, SIGNALS } from '../../hdl/processor/system/signals.ts';
import type { Return } from '../process/system-calls.ts';
import { AssertionFailure, type Recording, type Snapshot, type TestBench } from '../simulator/index.ts';
import type { Engine } from './engine.ts';

/** An engine that runs the board on our own simulator. */
export interface BenchEngine extends Engine {
  readonly bench: TestBench;
  /** The board alone, if the engine runs more than that. */
  readonly hardware?: Engine;
}

/** The cycles from one snapshot to the next. */
interface Epoch {
  readonly snapshot: Snapshot;
  /** For each write to main memory, the word's index and what it held before. */
  readonly overwritten: number[];
  readonly hostActions: { readonly cycle: number; readonly repeat: () => void }[];
}

const SHORTEST_EPOCH = 1 << 15;

/** The longest that one action of the host takes. A replay cannot pause inside it. */
const SYSTEM_CALL_CYCLES = 2;

/**
 * A snapshot holds the chip but not main memory, so it takes microseconds whatever the heap's size. Writes to main
 * memory are rare enough to log and undo. What the host did is logged too, so no input is read or output written twice.
 */
export class History implements Recording {
  readonly #bench: TestBench;
  readonly #hardware: Engine;
  readonly #main: Uint32Array;
  readonly #parameters: SystemParameters;
  readonly #reach: number;
  readonly #writes: Recording;
  #epochs: Epoch[] = [];

  /** It will be able to go back `reach` cycles from the latest call of `advance`. */
  constructor(engine: BenchEngine, parameters: SystemParameters, reach: number) {
    const bench = (this.#bench = engine.bench);
    this.#hardware = engine.hardware ?? engine;
    this.#main = bench.memory(MEMORIES.main).words;
    this.#parameters = parameters;
    this.#reach = reach;
    this.#begin();
    const { bus, busReply } = SIGNALS;
    this.#writes = bench.record(
      [bus.address, busReply.data],
      (row) => this.#latest.overwritten.push(this.#indexOf(row[0]), row[1]),
      { all: [busReply.ready, bus.write] },
    );
  }

  /** Call this between spans of cycles. It takes a snapshot if one is due, and forgets what is out of reach. */
  advance(): void {
    const { cycle } = this.#bench;
    if (cycle - this.#latest.snapshot.cycle >= Math.max(SHORTEST_EPOCH, this.#reach / 2)) this.#begin();
    while (this.#epochs.length > 1 && this.#epochs[1].snapshot.cycle <= cycle - this.#reach) this.#epochs.shift();
  }

  beforeWrite(address: number, bytes: Uint8Array): void {
    const { overwritten, hostActions } = this.#latest;
    for (let at = address - (address % 4); at < address + bytes.length; at += 4) {
      const index = this.#indexOf(at);
      if (index < this.#main.length) overwritten.push(index, this.#main[index]);
    }
    const copy = Uint8Array.from(bytes);
    hostActions.push({ cycle: this.#bench.cycle, repeat: () => this.#hardware.memory.writeBytes(address, copy) });
  }

  beforeSystemCallEnds(result?: Return): void {
    this.#latest.hostActions.push({ cycle: this.#bench.cycle, repeat: () => this.#hardware.finishSystemCall(result) });
  }

  /**
   * Goes back and comes forward to the present again. On the way it calls `onArrival` at the cycle `first` or just
   * before. From then on it calls `attend`, which gives the most cycles that may pass before it is called again.
   */
  revisit(first: number, onArrival: () => void, attend: () => number): void {
    const bench = this.#bench;
    const now = bench.cycle;
    const epochs = this.#epochs;
    for (const { overwritten } of epochs.toReversed()) {
      for (let i = overwritten.length - 2; i >= 0; i -= 2) this.#main[overwritten[i]] = overwritten[i + 1];
    }
    bench.restore(epochs[0].snapshot);

    let stop = Math.min(first - SYSTEM_CALL_CYCLES, now);
    let arrived = false;
    const clockTo = (target: number): void => {
      while (stop <= target) {
        bench.step(Math.max(0, stop - bench.cycle));
        if (!arrived) onArrival();
        arrived = true;
        stop = bench.cycle + attend();
      }
      bench.step(target - bench.cycle);
    };
    try {
      bench.replay(() => {
        for (const action of epochs.flatMap(({ hostActions }) => hostActions)) {
          clockTo(action.cycle);
          action.repeat();
        }
        clockTo(now);
      });
    } catch (error) {
      // A run that an assertion has ended meets it again in its last cycle.
      if (!(error instanceof AssertionFailure && bench.cycle === now)) throw error;
    }
  }

  close(): void {
    this.#writes.close();
  }

  get #latest(): Epoch {
    return this.#epochs[this.#epochs.length - 1];
  }

  #begin(): void {
    const snapshot = this.#bench.snapshot([MEMORIES.main, MEMORIES.labels]);
    this.#epochs.push({ snapshot, overwritten: [], hostActions: [] });
  }

  /** A stack that has its own RAM lies beyond the end. */
  #indexOf(address: number): number {
    return (address < STACK_ADDRESS ? address : address - STACK_ADDRESS + this.#parameters.memoryBytes) >>> 2;
  }
}
