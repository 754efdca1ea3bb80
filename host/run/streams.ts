import { fstatSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { hostStreams, type StandardStreams } from '../../emulator/process/streams.ts';

/** Streams whose input may have to be waited for. Waiting inside `read` would leave the run deaf to Ctrl-C. */
export interface ProgramStreams extends StandardStreams {
  /** Resolves once a `read` of `length` bytes can go ahead, or the signal has aborted. */
  awaitInput?(length: number, signal?: AbortSignal): Promise<void>;
}

/**
 * This process's own streams. A terminal gives each line as it is typed. Any other input fills the program's buffer or
 * ends, so that the cycle count does not depend on how a pipe happened to deliver the bytes.
 */
export class ProcessStreams implements ProgramStreams {
  readonly #host = hostStreams();
  readonly write = this.#host.write;
  readonly cursor = this.#host.cursor;
  /** A file keeps nobody waiting, and reading ahead in it would move its offset. */
  readonly #readsFile = fstatSync(0).isFile();
  #pending: Buffer = Buffer.alloc(0);

  async awaitInput(length: number, signal?: AbortSignal): Promise<void> {
    if (this.#readsFile) return;
    const { stdin } = process;
    const wanted = stdin.isTTY ? Math.min(length, 1) : length;
    const pieces = [this.#pending];
    for (let total = this.#pending.length; total < wanted;) {
      const piece = await nextPiece(stdin, signal);
      if (piece === undefined) break;
      pieces.push(piece);
      total += piece.length;
    }
    if (pieces.length > 1) this.#pending = Buffer.concat(pieces);
  }

  read(buffer: Uint8Array): number {
    if (this.#readsFile) return this.#host.read(buffer);
    const count = this.#pending.copy(buffer);
    this.#pending = this.#pending.subarray(count);
    return count;
  }
}

/** Leaves the stream paused, so that it does not keep the process alive. */
function nextPiece(stream: Readable, signal?: AbortSignal): Promise<Buffer | undefined> {
  if (stream.readableEnded || stream.destroyed || signal?.aborted) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const finish = (piece?: Buffer): void => {
      stream.pause().off('data', finish).off('end', stop).off('error', stop);
      signal?.removeEventListener('abort', stop);
      resolve(piece);
    };
    const stop = (): void => finish();
    signal?.addEventListener('abort', stop);
    stream.on('data', finish).on('end', stop).on('error', stop).resume();
  });
}
