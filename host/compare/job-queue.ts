import type { Job } from './job.ts';

/**
 * Deals out a sweep's jobs so that each worker stays with one configuration for as long as it can. A worker compiles
 * the simulator once for each machine that it meets, which costs about as much as a short run.
 */
export class JobQueue {
  /** The jobs of each configuration, the next one last. */
  readonly #batches = new Map<string, Job[]>();
  readonly #untouched: Job[][];

  constructor(jobs: readonly Job[]) {
    for (const job of jobs) if (!this.#batchOf(job)?.unshift(job)) this.#batches.set(configurationOf(job), [job]);
    this.#untouched = [...this.#batches.values()];
  }

  /** For the worker that has just done `previous`. When every batch has a worker, it helps with the longest. */
  next(previous?: Job): Job | undefined {
    const own = previous && this.#batchOf(previous);
    if (own?.length) return own.pop();
    const longest = (): Job[] => [...this.#batches.values()].reduce((a, b) => (b.length > a.length ? b : a), []);
    return (this.#untouched.shift() ?? longest()).pop();
  }

  #batchOf(job: Job): Job[] | undefined {
    return this.#batches.get(configurationOf(job));
  }
}

function configurationOf({ options }: Job): string {
  return JSON.stringify(options);
}
