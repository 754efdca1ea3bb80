/** A folder with one file for each finished run. Any number of processes and machines may write to it at once. */
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import * as v from 'valibot';
import { errorCode } from '../../emulator/process/errno.ts';
import { digest } from '../../emulator/tools/cache.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { attemptWrite } from '../../waveforms/vcd/output-file.ts';
import { makeOutputFolder } from '../output/files.ts';
import { parseStored } from '../source/stored.ts';
import type { Outcome } from './job.ts';

const VERSION = 1;

const Saved = v.object({ checksum: v.string(), outcome: v.unknown() });

/** It covers the key too, so that a file under another's name is damaged. */
function checksumOf(key: string, outcome: unknown): string {
  return digest(key + JSON.stringify(outcome));
}

export class ResultStore {
  readonly folder: string;

  /** @throws UserError if the folder cannot be made or written. */
  constructor(folder: string) {
    this.folder = folder;
    makeOutputFolder(folder);
  }

  /** @throws UserError, which names the file, if there is one and it cannot be used. */
  read(key: string): Outcome | undefined {
    const refuse = (fault: string): never => {
      throw new UserError(`the saved result ${this.#path(key)} ${fault}`);
    };
    let text: string;
    try {
      text = readFileSync(this.#path(key), 'utf8');
    } catch (error) {
      return errorCode(error) === 'ENOENT' ? undefined : refuse(`cannot be read (${errorCode(error)})`);
    }
    const { checksum, outcome } = parseStored(text, VERSION, Saved, refuse);
    return checksum === checksumOf(key, outcome) ? (outcome as Outcome) : refuse('is damaged (wrong checksum)');
  }

  /**
   * The keys that have a result. Listing the folder makes an NFS client ask the server about it, where opening a file
   * would have it repeat that the file was absent.
   */
  keys(): Set<string> {
    const names = attemptWrite(this.folder, () => readdirSync(this.folder));
    return new Set(names.filter((name) => name.endsWith('.json')).map((name) => basename(name, '.json')));
  }

  /** The file appears whole or not at all, wherever the process is killed. */
  write(key: string, outcome: Outcome): void {
    const path = this.#path(key);
    const draft = `${path}.${randomUUID()}.part`;
    attemptWrite(path, () => {
      try {
        writeFileSync(draft, JSON.stringify({ version: VERSION, checksum: checksumOf(key, outcome), outcome }));
        renameSync(draft, path);
      } finally {
        rmSync(draft, { force: true });
      }
    });
  }

  forget(key: string): void {
    attemptWrite(this.#path(key), () => rmSync(this.#path(key), { force: true }));
  }

  #path(key: string): string {
    return join(this.folder, `${key}.json`);
  }
}
