import { readSync, writeSync } from 'node:fs';
import { errorCode } from './errno.ts';

/** A program's standard input, output and error. Each may throw an error with a code, such as `EPIPE`. */
export interface StandardStreams {
  /** Fills the start of `buffer`, and returns the number of bytes: 0 at the end of the input. */
  read(buffer: Uint8Array): number;
  /** Writes all of `bytes` to standard output (1) or standard error (2). */
  write(descriptor: 1 | 2, bytes: Uint8Array): void;
}

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Node makes pipes and terminals non-blocking, but the simulated program expects to wait. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN' && errorCode(error) !== 'EINTR') throw error;
      Atomics.wait(sleeper, 0, 0, 2);
    }
  }
}

/** Synchronous I/O on three of this process's descriptors, by default its own standard streams. */
export function hostStreams([input, output, error]: readonly [number, number, number] = [0, 1, 2]): StandardStreams {
  return {
    read: (buffer) => blocking(() => readSync(input, buffer, 0, buffer.length, null)),
    write(descriptor, bytes) {
      let done = 0;
      while (done < bytes.length) done += blocking(() => writeSync(descriptor === 1 ? output : error, bytes, done));
    },
  };
}

/** Streams that read a given input and keep what is written. */
export class CapturedStreams implements StandardStreams {
  #input: Uint8Array;
  readonly #written = { 1: [] as Uint8Array[], 2: [] as Uint8Array[] };

  constructor(input: string | Uint8Array = '') {
    this.#input = Buffer.from(input);
  }

  get stdout(): Buffer {
    return Buffer.concat(this.#written[1]);
  }

  get stderr(): Buffer {
    return Buffer.concat(this.#written[2]);
  }

  read(buffer: Uint8Array): number {
    const taken = this.#input.subarray(0, buffer.length);
    buffer.set(taken);
    this.#input = this.#input.subarray(taken.length);
    return taken.length;
  }

  write(descriptor: 1 | 2, bytes: Uint8Array): void {
    this.#written[descriptor].push(Uint8Array.from(bytes));
  }
}
