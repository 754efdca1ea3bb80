/** What watches a run without changing it. A run is handed its instruments, and knows none of them. */
import type { Observer } from '../../emulator/engines/isa.ts';
import type { Recording } from '../../emulator/simulator/index.ts';
import type { ExecutableProgram } from '../program/program.ts';
import type { Machine, StartedEngine } from './engines.ts';
import type { End, Execution } from './execute.ts';

/** It is closed however the run ends. */
export interface Attachment<Findings> extends Recording {
  /** What the host is to drive in place of the engine that was given. */
  readonly engine?: StartedEngine;
  /** Takes the program to its end, in place of the usual `execute`. */
  readonly execute?: (execution: Execution) => Promise<End>;
  /** What it adds to the result of the run. Called once, after `close`. */
  findings?(): Findings;
}

export interface Instrument<Findings> {
  /** Hears of each step of the instruction-level model. */
  readonly observer?: Observer;
  /** The files that it will write. */
  readonly outputs?: readonly (string | undefined)[];
  /** Called before the first cycle. */
  attach?(engine: StartedEngine, machine: Machine): Attachment<Findings> | Promise<Attachment<Findings>>;
}

/** Called once the options have been checked, and the program compiled. */
export type Instrumentation<Findings> = (program: ExecutableProgram) => Promise<Instrument<Findings>[]>;
