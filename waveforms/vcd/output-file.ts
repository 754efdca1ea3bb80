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

/** Turns the failure of an operation that writes `path` into a `WriteError`. */
export function attemptWrite<T>(path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new WriteError(`cannot write ${path}: ${reasons[code] ?? message}`, { cause: error });
  }
}

/** A file written synchronously, so that no amount of output queues up in memory. Its failures are `UserError`s. */
export class OutputFile {
  readonly #path: string;
  readonly #descriptor: number;

  constructor(path: string) {
    this.#path = path;
    this.#descriptor = attemptWrite(path, () => openSync(path, 'w'));
  }

  write(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;)
      done += attemptWrite(this.#path, () => writeSync(this.#descriptor, bytes, done));
  }

  close(): void {
    attemptWrite(this.#path, () => closeSync(this.#descriptor));
  }
}
