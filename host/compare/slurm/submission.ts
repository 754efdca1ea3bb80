/** One call of `sbatch --wait`. */
import { spawn, spawnSync } from 'node:child_process';
import { errorCode } from '../../../emulator/process/errno.ts';
import { UserError } from '../../../hdl/errors/user-error.ts';

/** How long a cancelled `sbatch` has to say which job it made. */
const PATIENCE_MILLISECONDS = 5000;

export interface Submission {
  /** Waits at most this long. @throws UserError if the array could not be submitted. */
  hasEnded(milliseconds: number): Promise<boolean>;
  cancel(): void;
}

export function submit(
  args: readonly string[],
  onWarning: (message: string) => void,
  signal?: AbortSignal,
): Submission {
  // In a group of its own, sbatch outlives Ctrl-C long enough to tell us which job to cancel.
  const child = spawn('sbatch', ['--wait', '--parsable', ...args], {
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  let printed = '';
  let complaints = '';
  let cancelled = false;
  const id = (): string | undefined => /^(\d+)(;.*)?\n/m.exec(printed)?.[1];
  const cancel = (): void => {
    cancelled = true;
    if (id() === undefined) return void setTimeout(() => child.kill(), PATIENCE_MILLISECONDS).unref();
    if (spawnSync('scancel', [id()!]).status !== 0) onWarning(`could not cancel Slurm job ${id()}`);
    child.kill();
  };
  child.stdout.on('data', (text) => {
    printed += text;
    if (cancelled) cancel();
  });
  child.stderr.on('data', (text) => (complaints += text));
  signal?.addEventListener('abort', cancel);
  const ended = new Promise<true>((resolve, reject) => {
    child.on('error', (error) => {
      const missing = errorCode(error) === 'ENOENT';
      reject(new UserError(missing ? 'sbatch is missing; on Debian it is in slurm-client' : error.message));
    });
    child.on('close', () => {
      if (id() !== undefined || cancelled) resolve(true);
      else reject(new UserError(`Slurm did not take the sweep: ${complaints.trim()}`));
    });
  }).finally(() => signal?.removeEventListener('abort', cancel));
  return {
    hasEnded: (milliseconds) =>
      Promise.race([ended, new Promise<false>((resolve) => setTimeout(resolve, milliseconds, false).unref())]),
    cancel,
  };
}
