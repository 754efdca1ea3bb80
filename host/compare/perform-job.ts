import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { CapturedStreams, type StandardStreams } from '../../emulator/process/streams.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { runWith } from '../run/run.ts';
import { fileDigest } from './digests.ts';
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

export async function performJob({ program, options }: Job): Promise<Outcome> {
  const started = Date.now();
  const input = new CapturedStreams(Buffer.from(program.input, 'base64'));
  const written = { 1: new OutputDigest(), 2: new OutputDigest() };
  const streams: StandardStreams = {
    read: (buffer) => input.read(buffer),
    write: (descriptor, bytes) => written[descriptor].add(bytes),
  };
  const warnings: string[] = [];
  try {
    const { status, message, statistics, files } = await runWith(
      { file: program.file, bytes: Buffer.from(program.contents, 'base64') },
      { ...options, streams, onWarning: (warning) => warnings.push(warning) },
    );
    const [complaint] = written[2].finish().start.trim().split('\n');
    return {
      statistics,
      output: written[1].finish(),
      failure: status === 0 ? undefined : (message ?? `exit status ${status}${complaint && `: ${complaint}`}`),
      warnings,
      dependencies: digestsOf(options.microcode ? [...files, options.microcode] : files, started),
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return failed(error.message);
  }
}

/** Nothing, if a file has changed since the run started: what it holds now may not be what the run saw. */
function digestsOf(files: readonly string[], started: number): Outcome['dependencies'] {
  const digests: Record<string, string> = {};
  for (const file of files) {
    const digest = fileDigest(file);
    if (digest === null || (/^[\da-f]{64}$/.test(digest) && statSync(file).ctimeMs > started)) return undefined;
    digests[file] = digest;
  }
  return digests;
}
