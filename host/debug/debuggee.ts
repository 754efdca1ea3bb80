/** A program that runs until a goal is met. The host only chooses when to clock it, so it cannot tell that it stops. */
import type { Engine } from '../../emulator/engines/engine.ts';
import { registersOf, type Registers } from '../../emulator/engines/registers.ts';
import type { Stop } from '../../emulator/model/stop.ts';
import type { ByteMemory } from '../../emulator/process/memory.ts';
import type { TrapCause } from '../../hdl/processor/architecture/traps.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import type { StartedEngine } from '../run/engines.ts';
import { execute, type End, type Execution } from '../run/execute.ts';
import { harnessFor, type Harness } from './harness.ts';

/** What happened in one cycle of the board, or one step of the model. */
export interface Moment {
  /** How the instruction at `from` ended, if it did. */
  readonly outcome: 'retired' | TrapCause | undefined;
  readonly from: number;
  /** The next instruction, if the program has just come to it. Nothing of it has been done, and all before it has. */
  readonly arrival: number | undefined;
}

/** Says whether to stop. */
export type Goal = (moment: Moment) => boolean;

const NEXT_INSTRUCTION: Goal = ({ arrival }) => arrival !== undefined;

export class Debuggee {
  readonly engine: StartedEngine;
  /** Once it has this, the program can be looked at, but runs no more. */
  end: End | undefined;
  readonly #execution: Execution;
  readonly #parameters: SystemParameters;
  readonly #harness: Harness;
  readonly #moment: { -readonly [Field in keyof Moment]: Moment[Field] };
  #halt = new AbortController();
  #isBetween = false;
  /** One instruction has ended, and the next has not arrived. */
  #awaitsArrival = true;
  #pc = 0;

  constructor(execution: Execution, parameters: SystemParameters) {
    this.engine = execution.engine;
    this.#execution = execution;
    this.#parameters = parameters;
    this.#harness = harnessFor(this.engine, parameters);
    this.#moment = { outcome: undefined, from: 0, arrival: undefined };
    this.#note(undefined);
  }

  get memory(): ByteMemory {
    return this.engine.memory;
  }

  /** It stands between two instructions. */
  get isBetween(): boolean {
    return this.#isBetween;
  }

  registers(): Registers {
    return registersOf(this.engine, this.#parameters);
  }

  /** Whether the program could read this byte. */
  canRead(address: number): boolean {
    return this.#execution.system.allows(address, 1);
  }

  /** Runs until the goal is met, `interrupt` is called or the run ends. Without a goal it goes at full speed. */
  async advance(goal?: Goal): Promise<void> {
    if (this.end) return;
    const { engine } = this;
    const { signal } = this.#execution;
    const halt = (this.#halt = new AbortController());
    const follow = (outcome: Moment['outcome']): void => {
      this.#note(outcome);
      if (goal?.(this.#moment)) halt.abort();
    };
    const followed: Engine = {
      memory: engine.memory,
      get time() {
        return engine.time;
      },
      span: goal ? undefined : engine.span,
      run: (span) => this.#noteStop(goal ? this.#creep(span, follow) : this.#rush(span), goal),
      register: (number) => engine.register(number),
      finishSystemCall(result) {
        engine.finishSystemCall(result);
        follow('retired');
      },
      counters: () => engine.counters(),
      close() {},
    };
    const abort = (): void => halt.abort();
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    try {
      const end = await execute({ ...this.#execution, engine: followed, signal: halt.signal });
      if (end.ending !== 'interrupted' || !halt.signal.aborted || signal?.aborted) this.end = end;
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  interrupt(): void {
    this.#halt.abort();
  }

  /** Goes on to the next instruction, unless it stands before one. */
  async settle(): Promise<void> {
    if (!this.#isBetween) await this.advance(NEXT_INSTRUCTION);
  }

  /** Between two instructions. On the board this empties the pipeline, which costs cycles. */
  async alter(registers: Registers, meanwhile?: () => void): Promise<void> {
    this.#harness.alter(registers, meanwhile);
    this.#awaitsArrival = true;
    this.#note(undefined);
    await this.settle();
  }

  #creep(span: number, follow: (outcome: Moment['outcome']) => void): Stop | undefined {
    const { signal } = this.#halt;
    for (let left = span; left > 0 && !signal.aborted; left--) {
      const stop = this.engine.run(1);
      if (stop) return stop;
      follow(this.#harness.outcome());
    }
    return undefined;
  }

  #rush(span: number): Stop | undefined {
    const stop = this.engine.run(span);
    this.#awaitsArrival = false;
    this.#note(stop ? undefined : this.#harness.outcome());
    return stop;
  }

  /** A system call has done nothing yet, and may have to wait for input. So it is a place to settle. */
  #noteStop(stop: Stop | undefined, goal: Goal | undefined): Stop | undefined {
    if (!stop) return undefined;
    [this.#pc, this.#isBetween] = [stop.pc, true];
    if (goal !== NEXT_INSTRUCTION || stop.reason !== 'system-call') return stop;
    this.interrupt();
    return undefined;
  }

  #note(outcome: Moment['outcome']): void {
    const moment = this.#moment;
    moment.outcome = outcome;
    moment.from = this.#pc;
    moment.arrival = outcome !== undefined || this.#awaitsArrival ? this.#harness.upcoming() : undefined;
    this.#isBetween = moment.arrival !== undefined;
    this.#awaitsArrival = !this.#isBetween && (outcome !== undefined || this.#awaitsArrival);
    this.#pc = moment.arrival ?? this.#pc;
  }
}
