import { closeSync, openSync, writeSync } from 'node:fs';
import { UserError } from '../../hdl/errors/user-error.ts';

const reasons: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EEXIST: 'it is a file, and a folder is needed',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
};

/** An output has failed. It is the command's failure, even in the middle of a run, and never the program's. */
export class WriteError extends UserError {}

/** The reader of an output, such as `head`, has gone. That ends the command, and needs no message. */
export class ClosedPipe extends WriteError {}

/** Turns the failure of an operation that writes `path` into a `WriteError`. */
export function attemptWrite<T>(path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const Failure = code === 'EPIPE' ? ClosedPipe : WriteError;
    throw new Failure(`cannot write ${path}: ${reasons[code] ?? message}`, { cause: error });
  }
}

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/** Node makes the pipes and terminals that it was given non-blocking. This waits until a transfer can be made. */
export function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== 'EAGAIN' && code !== 'EINTR') throw error;
      Atomics.wait(sleeper, 0, 0, 2);
    }
  }
}

/**
 * The descriptor that a path such as /dev/stdout stands for. If that is redirected to a file, to open it anew would
 * empty the file, and write over what the program prints.
 */
export function standardDescriptor(path: string): 1 | 2 | undefined {
  if (/^\/(dev\/stdout|(dev|proc\/self)\/fd\/1)$/.test(path)) return 1;
  return /^\/(dev\/stderr|(dev|proc\/self)\/fd\/2)$/.test(path) ? 2 : undefined;
}

/** A file written synchronously, so that no amount of output queues up in memory. Its failures are `WriteError`s. */
export class OutputFile {
  readonly #path: string;
  readonly #descriptor: number;

  constructor(path: string) {
    this.#path = path;
    this.#descriptor = standardDescriptor(path) ?? attemptWrite(path, () => openSync(path, 'w'));
  }

  write(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;)
      done += attemptWrite(this.#path, () => blocking(() => writeSync(this.#descriptor, bytes, done)));
  }

  close(): void {
    if (!standardDescriptor(this.#path)) attemptWrite(this.#path, () => closeSync(this.#descriptor));
  }
}
