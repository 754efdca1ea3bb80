/** Runs jobs on this machine. Processes, not threads, so that a run that crashes takes no other with it. */
import { spawn, type ChildProcess } from 'node:child_process';
import { nodeArguments } from '../installation.ts';
import { JobQueue } from './job-queue.ts';
import { failed, type Executor, type Job, type Outcome } from './job.ts';

export function localWorkers(most: number): Executor {
  return async (jobs, onOutcome, signal) => {
    const queue = new JobQueue(jobs);
    const workers = Array.from({ length: Math.min(most, jobs.length) }, () => new Worker());
    let stopped = false;
    const stopAll = (): void => {
      stopped = true;
      for (const worker of workers) worker.stop();
    };
    const drain = async (worker: Worker): Promise<void> => {
      for (let job: Job | undefined; !stopped && !signal?.aborted && (job = queue.next(job));) {
        const outcome = await worker.perform(job);
        if (outcome) onOutcome(job, outcome);
      }
      worker.stop();
    };
    signal?.addEventListener('abort', stopAll);
    try {
      await Promise.all(workers.map(drain));
    } finally {
      signal?.removeEventListener('abort', stopAll);
      stopAll();
    }
  };
}

class Worker {
  #process: ChildProcess | undefined;
  #settle: (outcome?: Outcome) => void = () => {};

  /** Resolves to nothing if the worker is stopped first. */
  perform(job: Job): Promise<Outcome | undefined> {
    return new Promise((resolve) => {
      this.#settle = resolve;
      // If the job cannot be sent the process has died, and its `exit` says so.
      (this.#process ??= this.#start()).send(job, () => {});
    });
  }

  stop(): void {
    this.#settle();
    this.#process?.kill('SIGKILL');
    this.#process = undefined;
  }

  #start(): ChildProcess {
    const child = spawn(process.execPath, nodeArguments('host/compare/worker'), {
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const lost = (why: string): void => {
      if (this.#process !== child) return;
      this.#process = undefined;
      this.#settle(failed(`its worker process ${why}`));
    };
    return child
      .on('message', (outcome: Outcome) => this.#settle(outcome))
      .on('error', ({ message }) => lost(`failed: ${message}`))
      .on('exit', (status, signal) => lost(signal ? `was ended by ${signal}` : `ended with status ${status}`));
  }
}
