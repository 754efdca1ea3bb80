/** One run of a sweep, as plain data that can go to another process or another machine. */
import type { SharedOptions } from '../options/table.ts';
import type { Statistics } from '../run/statistics.ts';

export interface JobProgram {
  readonly file: string;
  /** The program and its standard input, in base 64. */
  readonly contents: string;
  readonly input: string;
}

/** What the jobs of a sweep take to be the same for them all. */
export interface Origin {
  /** Of Flophouse's code. */
  readonly version: string;
  /** When the sweep began, as `Date.now` has it. */
  readonly time: number;
}

export interface Job {
  /** The same for two jobs only if they have the same source, input, options and version. */
  readonly key: string;
  readonly origin: Origin;
  readonly program: JobProgram;
  readonly options: SharedOptions;
}

/** What a program printed. Only the start is kept, so that any amount fits. */
export interface ProgramOutput {
  readonly bytes: number;
  readonly sha256: string;
  readonly start: string;
}

export interface Outcome {
  /** Absent if the program never ran. */
  readonly statistics?: Statistics;
  readonly output?: ProgramOutput;
  /** Why the run did not end with status 0. */
  readonly failure?: string;
  readonly warnings: readonly string[];
  /** The digest of each other file that went into the result. Absent if those are not known, so it cannot be reused. */
  readonly dependencies?: Readonly<Record<string, string>>;
}

/** Carries out jobs, and tells of each as it ends. Once the signal aborts it stops them, and resolves. */
export type Executor = (
  jobs: readonly Job[],
  onOutcome: (job: Job, outcome: Outcome) => void,
  signal?: AbortSignal,
) => Promise<void>;

export function failed(failure: string): Outcome {
  return { failure, warnings: [] };
}
