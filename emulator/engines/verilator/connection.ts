/** Our end of driver.cpp. An engine is synchronous and Node's own pipes are not, so this uses named ones. */
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { errorCode } from '../../process/errno.ts';
import { scratchFolder } from '../../tools/cache.ts';
import { findTool } from '../../tools/outside-tools.ts';

const OPERATIONS = { read: 0, write: 1, run: 2, step: 3, close: 4 } as const;

export class Connection {
  readonly #requests: number;
  readonly #replies: number;
  readonly #log: number;
  #logRead = 0;
  /** Writes need no reply, so they wait for a request that does. */
  #waiting: Uint8Array[] = [];
  #state: 'open' | 'broken' | 'closed' = 'open';

  constructor(executable: string, args: readonly string[]) {
    const folder = scratchFolder();
    try {
      const paths = ['requests', 'replies'].map((name) => join(folder, name));
      execFileSync(findTool('mkfifo'), paths);
      const [requests, replies] = paths.map(openPipe);
      [this.#requests, this.#replies] = [requests.writer, replies.reader];
      this.#log = openSync(join(folder, 'log'), 'a+');
      const stdio = ['ignore' as const, this.#log, this.#log, requests.reader, replies.writer];
      const child = spawn(executable, args, { stdio });
      // A failure to start shows as a closed pipe.
      child.on('error', () => {}).unref();
      for (const theirs of [requests.reader, replies.writer]) closeSync(theirs);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  read(place: number, offset: number, into: Uint8Array): void {
    this.#request('read', place, offset, into.length);
    this.#exchange(into);
  }

  /** `bytes` must stay as they are until the next `read` or `clock`. */
  write(place: number, offset: number, bytes: Uint8Array): void {
    this.#request('write', place, offset, bytes.length);
    this.#waiting.push(bytes);
  }

  /** Stops early if the signal at `until` is high, or after a cycle in which an assertion fails. */
  clock(maxCycles: number, until?: number): { cycles: number; failed: boolean } {
    const progress = new Uint32Array(2);
    this.#request(until === undefined ? 'step' : 'run', until, 0, maxCycles);
    this.#exchange(new Uint8Array(progress.buffer));
    return { cycles: progress[0], failed: progress[1] !== 0 };
  }

  /** What the simulation has printed since the last call. */
  messages(): string {
    const bytes = Buffer.alloc(fstatSync(this.#log).size - this.#logRead);
    this.#logRead += readSync(this.#log, bytes, 0, bytes.length, this.#logRead);
    return bytes.toString();
  }

  /** Waits until the simulation has completed its files. */
  close(): void {
    if (this.#state === 'closed') return;
    try {
      this.#request('close');
      if (this.#state === 'open') this.#exchange(new Uint8Array(1));
    } finally {
      this.#state = 'closed';
      for (const descriptor of [this.#requests, this.#replies, this.#log]) closeSync(descriptor);
    }
  }

  #request(operation: keyof typeof OPERATIONS, place = 0, offset = 0, count = 0): void {
    this.#waiting.push(new Uint8Array(Uint32Array.of(OPERATIONS[operation], place, offset, count).buffer));
  }

  #exchange(reply: Uint8Array): void {
    if (this.#state === 'closed') throw new UserError("Verilator's simulation has been closed");
    const bytes = Buffer.concat(this.#waiting);
    this.#waiting = [];
    if (
      transfer(bytes.length, (done) => writeSync(this.#requests, bytes, done)) &&
      transfer(reply.length, (done) => readSync(this.#replies, reply, done, reply.length - done, null))
    ) {
      return;
    }
    this.#state = 'broken';
    this.#logRead = 0;
    throw new UserError(`Verilator's simulation ended unexpectedly\n${this.messages()}`.trim());
  }
}

/** Opening one end waits for the other, unless somebody already holds both. */
function openPipe(path: string): { reader: number; writer: number } {
  const [both, reader, writer] = ['r+', 'r', 'w'].map((mode) => openSync(path, mode));
  closeSync(both);
  return { reader, writer };
}

/** False if the other end has gone. */
function transfer(length: number, move: (done: number) => number): boolean {
  for (let done = 0; done < length;) {
    try {
      const count = move(done);
      if (count === 0) return false;
      done += count;
    } catch (error) {
      if (errorCode(error) === 'EPIPE') return false;
      if (errorCode(error) !== 'EINTR') throw error;
    }
  }
  return true;
}
