/** What tells one source, file or Flophouse from another. */
import { createHash } from 'node:crypto';
import { closeSync, openSync, readdirSync, readFileSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../emulator/process/errno.ts';
import { digest } from '../../emulator/tools/cache.ts';
import { CODE_FOLDER, packageVersion } from '../installation.ts';
import type { Job, Outcome } from './job.ts';

/** Of a file's contents, or of the reason why it has none. Null for a pipe or a device, which may give anything. */
function fileDigest(path: string): string | null {
  let descriptor: number | undefined;
  try {
    const found = statSync(path);
    if (!found.isFile()) return found.isDirectory() ? 'folder' : null;
    descriptor = openSync(path, 'r');
    const hash = createHash('sha256');
    const piece = Buffer.allocUnsafe(1 << 16);
    for (let count; (count = readSync(descriptor, piece)) > 0;) hash.update(piece.subarray(0, count));
    return hash.digest('hex');
  } catch (error) {
    const code = errorCode(error);
    if (code === undefined) throw error;
    return code;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/**
 * The digests of the files that a job's run has just used, or nothing if they may not be those of what it saw. A worker
 * keeps a module from one job to the next, so any change since the start of the whole sweep counts.
 */
export function dependenciesOf(
  { origin, options }: Job,
  files: readonly string[],
  onWarning: (message: string) => void,
): Outcome['dependencies'] {
  const changed = (what: string): undefined =>
    void onWarning(`${what} changed during the sweep, so its runs may not all have seen the same; run it again`);
  if (codeVersion() !== origin.version) return changed('the code of Flophouse');
  // Such a program may itself have written the file, or have deleted one that is now absent.
  const mayWrite = options.allowWrite !== undefined;
  const digests: Record<string, string> = {};
  for (const file of files) {
    const digest = fileDigest(file);
    if (digest === null || (digest === 'ENOENT' && mayWrite)) return undefined;
    if (/^[\da-f]{64}$/.test(digest) && Math.floor(statSync(file).ctimeMs) > origin.time) {
      return mayWrite ? undefined : changed(file);
    }
    digests[file] = digest;
  }
  return digests;
}

/** Whether every file that went into an outcome is still the same. */
export function isCurrent({ dependencies }: Outcome): boolean {
  return !!dependencies && Object.entries(dependencies).every(([file, digest]) => fileDigest(file) === digest);
}

/** The code that can change a result. The command line, the studies and the reports cannot. */
const CODE = /^(hdl|microcode|emulator|host(?!\/(cli|studies|compare\/report)\/))\/.*(?<!\.d)\.(ts|js|scm|cpp)$/;

/** Users edit the hardware and the runtime between runs, so a version number alone would pass stale results. */
export function codeVersion(root = CODE_FOLDER): string {
  const folders = readdirSync(root).filter((name) => CODE.test(`${name}/any.ts`));
  const files = folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
    )
    .map((file) => file.replaceAll('\\', '/'))
    // Emacs locks a file that is being edited with a hidden link to nowhere.
    .filter((file) => CODE.test(file) && !file.includes('/.'))
    .sort();
  const hash = createHash('sha256');
  for (const file of files) hash.update(`${file}\0${digest(readFileSync(join(root, file)))}`);
  return `${packageVersion()}+${hash.digest('hex').slice(0, 16)}`;
}
