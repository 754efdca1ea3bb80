import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve as absolute, sep } from 'node:path';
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
  /**
   * Hears the resolved path of each file that it is let near, since the result of the run may depend on that file. It
   * also hears a path that led there through a link, which may lead elsewhere tomorrow.
   */
  readonly onGrant?: (path: string) => void;
}

/** Linux's limit on the symbolic links in one path. */
const MOST_LINKS = 40;

/** Its limit on the bytes of a path, with the zero that ends it. */
export const PATH_MAX = 4096;

/** A name need not be UTF-8, so paths are worked on as strings with one character for each byte. */
const BYTES = 'latin1';

const bytesOf = (path: string): Buffer => Buffer.from(path, BYTES);

/** Decides which of the host's files a program may use. Paths are compared with their symbolic links resolved. */
export class Permissions {
  readonly #roots: Record<Access, readonly string[]>;
  readonly #listeners: AccessListeners;

  constructor({ readable = [], writable = [] }: AllowedPaths, listeners: AccessListeners) {
    const root = (path: string): string => resolve(Buffer.from(path).toString(BYTES), true);
    const write = writable.map(root);
    this.#roots = { write, read: [...write, ...readable.map(root)] };
    this.#listeners = listeners;
  }

  /**
   * Returns where the path leads, or fails with EACCES. With `follow` off, a link at the end of the path stands for
   * itself. The caller must go on to use the path as it was given: only the kernel knows all the ways in which one can
   * fail to lead anywhere, such as `file/`, `file/.` and `absent/../file`. By the last, a program can learn
   * whether a name that it may not use exists, and no more.
   */
  check(path: Buffer, access: Access, follow: boolean): Buffer {
    if (path.length === 0) fail('ENOENT');
    const resolved = resolve(path.toString(BYTES), follow);
    const [given, target] = [path.toString(), bytesOf(resolved).toString()];
    const within = (root: string): boolean => resolved === root || resolved.startsWith(join(root, sep));
    if (this.#roots[access].some(within)) {
      this.#listeners.onGrant?.(target);
      if (absolute(given) !== target) this.#listeners.onGrant?.(given);
      return bytesOf(resolved);
    }
    this.#listeners.onRefusal?.({ path: given, resolved: target, access });
    return fail('EACCES');
  }
}

/** An absolute path with no symbolic link in it, even where the path, or a link's target, does not exist. */
function resolve(path: string, follow: boolean, budget = { links: MOST_LINKS }): string {
  if (dirname(path) === path) return realpathSync.native(path, BYTES);
  // Resolving the folder first makes `..` leave a link's target, as the kernel has it, and not the link.
  const folder = resolve(dirname(path), true, budget);
  const entry = join(folder, basename(path));
  if (!follow || !isLink(entry)) return entry;
  if (budget.links-- === 0) fail('ELOOP');
  const target = readlinkSync(bytesOf(entry), BYTES);
  return resolve(isAbsolute(target) ? target : folder + sep + target, true, budget);
}

function isLink(path: string): boolean {
  try {
    return lstatSync(bytesOf(path)).isSymbolicLink();
  } catch (error) {
    // A resolved path may be too long to ask about, though the kernel, which goes by steps, would follow a link there.
    if (errorCode(error) === undefined || path.length >= PATH_MAX) throw error;
    // The path may yet be refused. If it is not, using it will report this.
    return false;
  }
}
