/** Keeps what the outside tools make, for the next run. Any number of processes may use it at once. */
import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { attemptWrite } from '../../waveforms/vcd/output-file.ts';

export interface CacheOptions {
  /** By default `$FLOPHOUSE_CACHE`, or else `flophouse` in `$XDG_CACHE_HOME` or in `~/.cache`. */
  readonly cache?: string;
  readonly signal?: AbortSignal;
  /** Hears of slow work as it starts. */
  readonly onProgress?: (message: string) => void;
}

export interface Recipe {
  /** Starts the name of the entry. */
  readonly kind: string;
  /** The text of each file that `make` finds in its folder. */
  readonly files: Readonly<Record<string, string>>;
  /** All else that the products depend on, such as flags and versions. */
  readonly key: unknown;
  /** The files to keep of those that `make` leaves in its folder. */
  readonly products: readonly string[];
  make(folder: string): Promise<void>;
}

export interface Entry {
  /** Holds the products. */
  readonly folder: string;
  /** An earlier run made it. */
  readonly reused: boolean;
  /** The wall time that `make` took, whenever that was. */
  readonly seconds: number;
}

const RECORD = 'entry.json';

export function digest(contents: string | Uint8Array): string {
  return createHash('sha256').update(contents).digest('hex');
}

export function defaultCache(): string {
  const { FLOPHOUSE_CACHE, XDG_CACHE_HOME } = process.env;
  return FLOPHOUSE_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'flophouse');
}

/** Follows a recipe, unless that has been done before. An entry that is damaged is made again. */
export async function cached(recipe: Recipe, cache = defaultCache()): Promise<Entry> {
  const { kind, files, key, products } = recipe;
  const folder = resolve(cache, `${kind}-${digest(JSON.stringify([files, key])).slice(0, 32)}`);
  const earlier = secondsIfWhole(folder, products);
  if (earlier !== undefined) return { folder, reused: true, seconds: earlier };

  attemptWrite(cache, () => {
    makeFolder(cache);
    fs.accessSync(cache, fs.constants.W_OK);
  });
  // The work is done elsewhere, since `make` cannot bear a space in the path of its folder.
  const scratch = scratchFolder();
  try {
    for (const [name, text] of Object.entries(files)) {
      attemptWrite(join(scratch, name), () => fs.writeFileSync(join(scratch, name), text));
    }
    const start = performance.now();
    await recipe.make(scratch);
    const seconds = (performance.now() - start) / 1000;
    attemptWrite(folder, () => publish(scratch, folder, products, seconds));
    return { folder, reused: false, seconds };
  } finally {
    // The children of an interrupted tool may still be adding files.
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** With any that lie above it. Node's own way never returns where a file system takes no folders, as /proc does not. */
export function makeFolder(folder: string): void {
  const above = dirname(folder);
  if (above !== folder && !fs.existsSync(above)) makeFolder(above);
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    if (!fs.existsSync(folder) || !fs.statSync(folder).isDirectory()) throw error;
  }
}

/** A new folder, which the caller must remove. */
export function scratchFolder(): string {
  return attemptWrite(tmpdir(), () => fs.mkdtempSync(join(tmpdir(), 'flophouse-')));
}

function checksums(folder: string, products: readonly string[]): string {
  return products.map((name) => digest(fs.readFileSync(join(folder, name)))).join(' ');
}

function secondsIfWhole(folder: string, products: readonly string[]): number | undefined {
  try {
    const record = JSON.parse(fs.readFileSync(join(folder, RECORD), 'utf8'));
    return record.checksums === checksums(folder, products) ? Number(record.seconds) : undefined;
  } catch {
    return undefined;
  }
}

/** Each file appears whole, by a rename, and the record last. So a run that is using the entry never misses a file. */
function publish(scratch: string, folder: string, products: readonly string[], seconds: number): void {
  if (secondsIfWhole(folder, products) !== undefined) return;
  fs.writeFileSync(join(scratch, RECORD), JSON.stringify({ seconds, checksums: checksums(scratch, products) }));
  fs.mkdirSync(folder, { recursive: true });
  for (const name of [...products, RECORD]) {
    const draft = join(folder, `${randomUUID()}.part`);
    try {
      fs.copyFileSync(join(scratch, name), draft);
      fs.renameSync(draft, join(folder, name));
    } finally {
      fs.rmSync(draft, { force: true });
    }
  }
}
