import { availableParallelism } from 'node:os';

/** Work that keeps one core busy. It must end soon after the signal aborts. */
export type Task<T> = (signal: AbortSignal) => Promise<T>;

export interface Pool {
  /** How many tasks go on at once. By default, one for each core. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
}

/** Starts tasks in order, and gives their results. The first failure stops the rest, and is thrown once they end. */
export async function sideBySide<T>(
  tasks: readonly Task<T>[],
  { jobs = availableParallelism(), signal }: Pool,
): Promise<T[]> {
  const failure = new AbortController();
  const stop = signal ? AbortSignal.any([signal, failure.signal]) : failure.signal;
  const results: T[] = [];
  const queue = tasks.entries();
  async function drain(): Promise<void> {
    for (const [index, task] of queue) {
      if (stop.aborted) return;
      try {
        results[index] = await task(stop);
      } catch (error) {
        failure.abort(error);
      }
    }
  }
  await Promise.all(Array.from({ length: jobs }, drain));
  stop.throwIfAborted();
  return results;
}
