/** One call of `sbatch --wait`. */
import { spawn, spawnSync } from 'node:child_process';
import { errorCode } from '../../../emulator/process/errno.ts';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { shellCommand } from '../../output/shell.ts';

/** How long a cancelled `sbatch` has to say which job it made. */
const PATIENCE_MILLISECONDS = 5000;

/** It would hide the job's number, without which we could not cancel it. The user sees none of what it silences. */
const QUIET = /^(-Q+|--qu(i|ie|iet)?)$/;

/** What Slurm says of an array beyond `MaxArraySize`, or beyond the `MaxSubmitJobs` of an account or a QOS. */
const TOO_LARGE = /Invalid job array specification|(Max|Grp)SubmitJob/;

/** Slurm may take the same work in fewer tasks. */
export class ArrayTooLarge extends UserError {}

export interface Submission {
  /** Waits at most this long. @throws UserError if the array could not be submitted. */
  hasEnded(milliseconds: number): Promise<boolean>;
  cancel(): void;
}

/** The arguments that name a job to `scancel`, from the `4242` or `4242;cluster` that `sbatch --parsable` prints. */
function jobIn(printed: string): string[] | undefined {
  const [, id, cluster] = /^(\d+)(?:;(.+))?\n/m.exec(printed) ?? [];
  if (id === undefined) return undefined;
  return cluster === undefined ? [id] : [`--clusters=${cluster}`, id];
}

export function submit(
  args: readonly string[],
  onWarning: (message: string) => void,
  signal?: AbortSignal,
): Submission {
  // In a group of its own, sbatch outlives Ctrl-C long enough to tell us which job to cancel.
  const child = spawn('sbatch', ['--wait', '--parsable', ...args.filter((word) => !QUIET.test(word))], {
    stdio: ['ignore', 'pipe', 'pipe'],
    detached: true,
  });
  let printed = '';
  let complaints = '';
  let cancelled = false;
  const giveUp = (): void => {
    if (child.kill()) onWarning('sbatch named no job to cancel; if squeue lists one called flophouse, cancel that');
  };
  const cancel = (): void => {
    cancelled = true;
    const job = jobIn(printed);
    if (job === undefined) return void setTimeout(giveUp, PATIENCE_MILLISECONDS).unref();
    if (spawnSync('scancel', job).status !== 0) {
      onWarning(`the Slurm job may still be running, since this failed: ${shellCommand(['scancel', ...job])}`);
    }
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
    child.on('close', (status) => {
      if (status === 0 || jobIn(printed) || cancelled) return resolve(true);
      const Refusal = TOO_LARGE.test(complaints) ? ArrayTooLarge : UserError;
      reject(new Refusal(`Slurm did not take the sweep: ${complaints.trim()}`));
    });
  }).finally(() => signal?.removeEventListener('abort', cancel));
  return {
    hasEnded: (milliseconds) =>
      Promise.race([ended, new Promise<false>((resolve) => setTimeout(resolve, milliseconds, false).unref())]),
    cancel,
  };
}
