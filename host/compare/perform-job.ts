import { createHash } from 'node:crypto';
import { CapturedStreams, type StandardStreams } from '../../emulator/process/streams.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { runWith } from '../run/run.ts';
import { dependenciesOf } from './digests.ts';
import { failed, type Job, type Outcome, type ProgramOutput } from './job.ts';

const KEPT_BYTES = 4096;

class OutputDigest {
  readonly #hash = createHash('sha256');
  readonly #start = Buffer.alloc(KEPT_BYTES);
  #bytes = 0;

  add(bytes: Uint8Array): void {
    this.#hash.update(bytes);
    if (this.#bytes < KEPT_BYTES) this.#start.set(bytes.subarray(0, KEPT_BYTES - this.#bytes), this.#bytes);
    this.#bytes += bytes.length;
  }

  finish(): ProgramOutput {
    const start = this.#start.subarray(0, this.#bytes).toString();
    return { bytes: this.#bytes, sha256: this.#hash.digest('hex'), start };
  }
}

export async function performJob(job: Job): Promise<Outcome> {
  const { program, options } = job;
  const input = new CapturedStreams(Buffer.from(program.input, 'base64'));
  const written = { 1: new OutputDigest(), 2: new OutputDigest() };
  const streams: StandardStreams = {
    read: (buffer) => input.read(buffer),
    cursor: (descriptor) => input.cursor(descriptor),
    write: (descriptor, bytes) => written[descriptor].add(bytes),
  };
  const warnings: string[] = [];
  const onWarning = (warning: string): void => void warnings.push(warning);
  try {
    const { status, message, statistics, files } = await runWith(
      { file: program.file, bytes: Buffer.from(program.contents, 'base64') },
      { ...options, streams, onWarning },
    );
    const [complaint] = written[2].finish().start.trim().split('\n');
    return {
      statistics,
      output: written[1].finish(),
      failure: status === 0 ? undefined : (message ?? `exit status ${status}${complaint && `: ${complaint}`}`),
      warnings,
      dependencies: dependenciesOf(job, files, onWarning),
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return failed(error.message);
  }
}
