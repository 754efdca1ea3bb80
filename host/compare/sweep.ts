/** Runs every program in every configuration. */
import { availableParallelism } from 'node:os';
import { UserError } from '../../hdl/errors/user-error.ts';
import { microcodeFrom } from '../hardware/microcode.ts';
import type { Config } from '../options/config.ts';
import type { Settings, SharedOptions } from '../options/table.ts';
import { WORKER_COUNT } from '../options/values.ts';
import { checkValue } from '../options/text.ts';
import type { Statistics } from '../run/statistics.ts';
import { codeVersion, isCurrent } from './digests.ts';
import type { Executor, Job, Outcome, ProgramOutput } from './job.ts';
import { plan, type Cell, type SweepProgram } from './plan.ts';
import { ResultStore } from './result-store.ts';
import { slurmArray, type SlurmOptions } from './slurm/array.ts';
import { configurationsOf, type Variations } from '../options/variations.ts';
import { localWorkers } from './workers.ts';

export interface SweepOptions {
  /** Settings to cross, or the configurations one by one. By default, hardware and software checks. */
  readonly vary?: Variations | readonly Settings[];
  /** What all the runs share. */
  readonly options?: SharedOptions;
  /** How many runs go on at once. By default one for each core, or under Slurm as many as it allows. */
  readonly jobs?: number;
  /** A folder in which each result is saved as it comes, and from which it is reused. By default, none. */
  readonly results?: string;
  /** Run everything again, even what is saved. */
  readonly fresh?: boolean;
  /** Run as a Slurm job array. Its nodes must see `results`. */
  readonly slurm?: SlurmOptions;
  /** Stops the runs. The sweep then throws the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: (message: string) => void;
}

/** In runs. Those that were reused count as done. */
export interface Progress {
  readonly done: number;
  readonly reused: number;
  readonly total: number;
}

export interface SweepRow {
  readonly program: string;
  /** One of the sweep's `configurations`. */
  readonly varied: Settings;
  /** A run has failed unless its program ended with status 0. */
  readonly state: 'ok' | 'failed' | 'impossible';
  /** Why the state is not `ok`. */
  readonly reason?: string;
  readonly config?: Config;
  readonly statistics?: Statistics;
  readonly output?: ProgramOutput;
}

export interface Sweep {
  /** Of the package, with a digest of its code. */
  readonly version: string;
  readonly programs: readonly string[];
  readonly configurations: readonly Settings[];
  /** In order of program, then of configuration. */
  readonly rows: readonly SweepRow[];
}

/** @throws UserError, before anything runs, for a bad option or a file that cannot be read. */
export async function sweep(programs: readonly SweepProgram[], request: SweepOptions = {}): Promise<Sweep> {
  const { vary, options = {}, signal, onProgress } = request;
  const onWarning = once(request.onWarning);
  const configurations = configurationsOf(vary);
  const [time, version] = [Date.now(), codeVersion()];
  const cells = await plan(programs, configurations, options, { version, time });
  for (const file of new Set(cells.map((cell) => ('job' in cell ? cell.config.microcode : null)))) {
    if (file !== null) await microcodeFrom(file);
  }
  const store = request.results === undefined ? undefined : new ResultStore(request.results);
  const executor = executorFor(request, store, onWarning);

  const jobs = [...new Map(cells.flatMap((cell) => ('job' in cell ? [[cell.job.key, cell.job]] : []))).values()];
  const outcomes = new Map<string, Outcome>();
  const record = ({ key }: Job, outcome: Outcome): void => {
    outcomes.set(key, outcome);
    for (const warning of outcome.warnings) onWarning(warning);
  };
  for (const job of store && !request.fresh ? jobs : []) {
    const saved = reusable(store!, job, onWarning);
    if (saved) record(job, saved);
  }
  const reused = outcomes.size;
  const progress = (): void => onProgress?.({ done: outcomes.size, reused, total: jobs.length });
  progress();
  const finished = (job: Job, outcome: Outcome): void => {
    if (outcome.dependencies) store?.write(job.key, outcome);
    record(job, outcome);
    progress();
  };
  const pending = jobs.filter(({ key }) => !outcomes.has(key));
  if (pending.length > 0 && !signal?.aborted) await executor(pending, finished, signal);
  signal?.throwIfAborted();
  const rows = cells.map((cell) => rowOf(cell, outcomes));
  return { version, programs: programs.map(({ file }) => file), configurations, rows };
}

function executorFor(
  { jobs, slurm }: SweepOptions,
  store: ResultStore | undefined,
  onWarning: (message: string) => void,
): Executor {
  if (jobs !== undefined) checkValue('jobs', WORKER_COUNT, jobs);
  if (!slurm) return localWorkers(jobs ?? availableParallelism());
  if (!store) throw new UserError('a sweep under Slurm needs a folder for its results');
  return slurmArray({ ...slurm, store, atOnce: jobs, onWarning });
}

function reusable(store: ResultStore, { key }: Job, onWarning: (message: string) => void): Outcome | undefined {
  try {
    const saved = store.read(key);
    return saved && isCurrent(saved) ? saved : undefined;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    onWarning(`${error.message}; running it again`);
    return undefined;
  }
}

function rowOf(cell: Cell, outcomes: ReadonlyMap<string, Outcome>): SweepRow {
  const { program, varied } = cell;
  if ('impossible' in cell) return { program, varied, state: 'impossible', reason: cell.impossible };
  const { statistics, output, failure } = outcomes.get(cell.job.key)!;
  const state = failure === undefined ? 'ok' : 'failed';
  return { program, varied, state, reason: failure, config: cell.config, statistics, output };
}

/** Every configuration of a program gives the same warnings. */
function once(listener?: (message: string) => void): (message: string) => void {
  const heard = new Set<string>();
  return (message) => {
    if (!heard.has(message)) listener?.(message);
    heard.add(message);
  };
}
