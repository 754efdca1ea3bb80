import { constants, existsSync, fstatSync, readFileSync, readSync, writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { blocking } from '../../waveforms/vcd/output-file.ts';

/** A program's standard input, output and error. Each may throw an error with a code, such as `EPIPE`. */
export interface StandardStreams {
  /** Fills the start of `buffer`, and returns the number of bytes: 0 at the end of the input. */
  read(buffer: Uint8Array): number;
  /** Writes all of `bytes` to standard output (1) or standard error (2). */
  write(descriptor: 1 | 2, bytes: Uint8Array): void;
  /** For `lseek`. A stream that has none is a pipe. */
  cursor?(descriptor: 0 | 1 | 2): Cursor | undefined;
}

/** Where a descriptor stands in its file. */
export interface Cursor {
  readonly position: number;
  readonly size: number;
  /** Returns the new position. */
  moveTo(position: number): number;
}

/** A device such as /dev/null accepts any seek, and stays at 0. A pipe and a terminal accept none. */
export function deviceCursor(descriptor: number): Cursor | undefined {
  if (!fstatSync(descriptor).isCharacterDevice() || isatty(descriptor)) return undefined;
  return { position: 0, size: 0, moveTo: () => 0 };
}

type Transfer = (descriptor: number, bytes: Uint8Array, from: number, count: number, position: number | null) => number;

/**
 * A descriptor that we share with whoever started us, and whose offset they will go on from. Node has no `lseek`, so
 * after a seek we name the position of each transfer, until the program has come back to the kernel's offset.
 */
class Inherited {
  readonly #descriptor: number;
  #position: number | null = null;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  /** One `read` or `write`, which may come back short. */
  transfer(call: Transfer, bytes: Uint8Array): number {
    const behind = this.#position === null ? 0 : this.#kernelState()!.offset - this.#position;
    if (behind === 0) this.#position = null;
    const length = behind > 0 ? Math.min(bytes.length, behind) : bytes.length;
    const count = blocking(() => call(this.#descriptor, bytes, 0, length, this.#position));
    if (this.#position !== null) this.#position += count;
    // The transfer was cut at the kernel's offset, and a file is never short before its end.
    return count === behind && count > 0 ? count + this.transfer(call, bytes.subarray(count)) : count;
  }

  cursor(): Cursor | undefined {
    const found = fstatSync(this.#descriptor);
    if (!found.isFile()) return deviceCursor(this.#descriptor);
    const state = this.#kernelState();
    if (!state) return undefined;
    const moveTo = (position: number): number => {
      // Each write of `>>` goes to the end, wherever the offset was.
      if (!state.appends) this.#position = position;
      return position;
    };
    return { position: this.#position ?? state.offset, size: found.size, moveTo };
  }

  /** Only Linux tells. Elsewhere a redirected file is like a pipe. */
  #kernelState(): { offset: number; appends: boolean } | undefined {
    const file = `/proc/self/fdinfo/${this.#descriptor}`;
    if (!existsSync(file)) return undefined;
    const [, offset, flags] = /^pos:\s*(\d+)\nflags:\s*(\d+)/.exec(readFileSync(file, 'utf8'))!;
    return { offset: Number(offset), appends: (parseInt(flags, 8) & constants.O_APPEND) !== 0 };
  }
}

/** Synchronous I/O on three of this process's descriptors, by default its own standard streams. */
export function hostStreams(descriptors: readonly [number, number, number] = [0, 1, 2]): Required<StandardStreams> {
  const streams = descriptors.map((descriptor) => new Inherited(descriptor));
  return {
    read: (buffer) => streams[0].transfer(readSync, buffer),
    write(descriptor, bytes) {
      for (let done = 0; done < bytes.length;) done += streams[descriptor].transfer(writeSync, bytes.subarray(done));
    },
    cursor: (descriptor) => streams[descriptor].cursor(),
  };
}

/** Streams that read a given input, as they would a file, and keep what is written. */
export class CapturedStreams implements StandardStreams {
  readonly #input: Uint8Array;
  #position = 0;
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
    const taken = this.#input.subarray(this.#position, this.#position + buffer.length);
    buffer.set(taken);
    this.#position += taken.length;
    return taken.length;
  }

  write(descriptor: 1 | 2, bytes: Uint8Array): void {
    this.#written[descriptor].push(Uint8Array.from(bytes));
  }

  cursor(descriptor: 0 | 1 | 2): Cursor | undefined {
    if (descriptor !== 0) return undefined;
    return { position: this.#position, size: this.#input.length, moveTo: (position) => (this.#position = position) };
  }
}
