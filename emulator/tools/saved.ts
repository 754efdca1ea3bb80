/**
 * Plain data that takes a second or so to make, kept for later processes. It has a folder of its own within the cache,
 * and a limit of its own, so it never pushes out what took hours. Whatever goes wrong with the folder only costs time.
 */
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { UserError } from '../../hdl/errors/user-error.ts';
import { defaultCache, digest, makeFolder } from './cache.ts';
import { CODE_FOLDER, loadedVersion } from './loaded-version.ts';

const DEFAULT_SIZE = '256M';
const FOLDER = 'compiled';

/** A cache that the build fills for the standard machines, and that runs only read. */
export const PREPARED_CACHE = join(CODE_FOLDER, 'prepared');

/** An entry, or one that is still being written. Nothing else is ever removed. */
const ENTRY_NAME = /^[\da-f]{64}(\.[\da-f-]{36}\.part)?$/;
const CHECKSUM_BYTES = 64;
/** A file takes whole blocks. */
const BLOCK_BYTES = 4096;
/** Trimming reads the whole folder, so it comes about once for each such share of the limit that is written. */
const TRIM_EVERY = 1 / 64;
/** What trimming leaves. The chance that the rest fills up before the next is about one in ten million. */
const TRIM_TO = 3 / 4;

/** What some of our code makes. After any edit of that code, the shelf is empty. */
export class Shelf {
  readonly #folders: readonly string[];
  #version?: string | null;

  /**
   * `folders` hold all the code that the values depend on. Make the shelf in a module that imports that code, so that
   * a test runner which reloads the code makes a new shelf too.
   */
  constructor(...folders: string[]) {
    this.#folders = folders;
  }

  /** `key` is JSON, and tells all else that the value depends on. */
  read<Value>(key: unknown): Value | undefined {
    const name = this.#nameOf(key);
    if (name === undefined) return undefined;
    return (attempt(() => readEntry(defaultCache(), name, true)) ?? attempt(() => readEntry(PREPARED_CACHE, name))) as
      Value | undefined;
  }

  write(key: unknown, value: unknown): void {
    const name = this.#nameOf(key);
    if (name === undefined) return;
    const [body, limit] = [serialize(value), sizeLimit()];
    if (body.length > TRIM_TO * limit) return;
    attempt(() => {
      const folder = join(defaultCache(), FOLDER);
      makeFolder(folder);
      if (Math.random() * TRIM_EVERY * limit < onDisk(body.length)) trim(folder, TRIM_TO * limit - body.length);
      writeEntry(folder, name, body);
    });
  }

  #nameOf(key: unknown): string | undefined {
    if (sizeLimit() === 0) return undefined;
    if (this.#version === undefined) this.#version = loadedVersion(this.#folders) ?? null;
    return this.#version === null ? undefined : digest(JSON.stringify([this.#version, key]));
  }
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

function sizeLimit(): number {
  const text = process.env.FLOPHOUSE_CACHE_SIZE || DEFAULT_SIZE;
  const [, count, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*(?:([KMG])i?)?B?\s*$/i.exec(text) ?? [];
  if (count === undefined) {
    throw new UserError(`FLOPHOUSE_CACHE_SIZE is \`${text}\`; give a size such as 500M or 2G, or 0 to save nothing`);
  }
  return Number(count) * 1024 ** ['', 'K', 'M', 'G'].indexOf(unit.toUpperCase());
}

/** It covers the name too, so that a file under another's name is damaged. */
function checksumOf(name: string, body: Uint8Array): string {
  return digest(name + digest(body));
}

function readEntry(cache: string, name: string, marksUse = false): unknown {
  const path = join(cache, FOLDER, name);
  if (!fs.statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const bytes = fs.readFileSync(path);
  const body = bytes.subarray(CHECKSUM_BYTES);
  if (bytes.toString('latin1', 0, CHECKSUM_BYTES) !== checksumOf(name, body)) return undefined;
  if (marksUse) attempt(() => fs.utimesSync(path, new Date(), new Date()));
  return deserialize(body);
}

/** The file appears whole or not at all, so processes need no lock. */
function writeEntry(folder: string, name: string, body: Uint8Array): void {
  const draft = join(folder, `${name}.${randomUUID()}.part`);
  try {
    fs.writeFileSync(draft, Buffer.concat([Buffer.from(checksumOf(name, body)), body]));
    fs.renameSync(draft, join(folder, name));
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function onDisk(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

/** Keeps the entries that were used last, as far as they fit in `room`. */
function trim(folder: string, room: number): void {
  const entries = fs.readdirSync(folder).flatMap((name) => {
    const path = join(folder, name);
    const stats = ENTRY_NAME.test(name) && fs.lstatSync(path, { throwIfNoEntry: false });
    return stats ? { path, bytes: onDisk(stats.size), used: stats.mtimeMs } : [];
  });
  for (const { path, bytes } of entries.sort((a, b) => b.used - a.used)) {
    if ((room -= bytes) < 0) attempt(() => fs.unlinkSync(path));
  }
}
