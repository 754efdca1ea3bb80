import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { errorCode, fail } from './errno.ts';

export type Access = 'read' | 'write';

/** A file that the program asked for and the user had not allowed. */
export interface Refusal {
  /** As the program gave it. */
  readonly path: string;
  /** Where that leads, which is what the user would have to allow. */
  readonly resolved: string;
  readonly access: Access;
}

/** Files, or folders with all that is in them. They need not exist yet. */
export interface AllowedPaths {
  readonly readable?: readonly string[];
  /** These may be read too, and deleted. */
  readonly writable?: readonly string[];
}

export interface AccessListeners {
  /** Hears of each file that the program is refused, so that the user can be told how to allow it. */
  readonly onRefusal?: (refusal: Refusal) => void;
  /** Hears the resolved path of each file that it is let near, since the result of the run may depend on that file. */
  readonly onGrant?: (path: string) => void;
}

/** Linux's limit on the symbolic links in one path. */
const MOST_LINKS = 40;

/** Decides which of the host's files a program may use. Paths are compared with their symbolic links resolved. */
export class Permissions {
  readonly #roots: Record<Access, readonly string[]>;
  readonly #listeners: AccessListeners;

  constructor({ readable = [], writable = [] }: AllowedPaths, listeners: AccessListeners) {
    const write = writable.map((path) => resolve(path, true));
    this.#roots = { write, read: [...write, ...readable.map((path) => resolve(path, true))] };
    this.#listeners = listeners;
  }

  /**
   * Returns the resolved path, which is the one to use, or fails with EACCES. With `follow` off, a link at the end of
   * the path stands for itself.
   */
  check(path: string, access: Access, follow: boolean): string {
    if (path === '') fail('ENOENT');
    const resolved = resolve(path, follow);
    const within = (root: string): boolean => resolved === root || resolved.startsWith(join(root, sep));
    if (this.#roots[access].some(within)) {
      this.#listeners.onGrant?.(resolved);
      return resolved;
    }
    this.#listeners.onRefusal?.({ path, resolved, access });
    return fail('EACCES');
  }
}

/** An absolute path with no symbolic link in it, even where the path, or a link's target, does not exist. */
function resolve(path: string, follow: boolean, budget = { links: MOST_LINKS }): string {
  if (dirname(path) === path) return realpathSync.native(path);
  // Resolving the folder first makes `..` leave a link's target, as the kernel has it, and not the link.
  const folder = resolve(dirname(path), true, budget);
  const entry = join(folder, basename(path));
  if (!follow || !isLink(entry)) return entry;
  if (budget.links-- === 0) fail('ELOOP');
  const target = readlinkSync(entry);
  return resolve(isAbsolute(target) ? target : folder + sep + target, true, budget);
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch (error) {
    // Reporting this now would tell the program about files that it may not see. Using the path will report it.
    if (errorCode(error) === undefined) throw error;
    return false;
  }
}
