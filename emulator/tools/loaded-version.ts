/** Tells this process's own code from any edit of it. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** This copy of Flophouse is either the TypeScript of a checkout or the JavaScript built from it. */
export const FROM_SOURCE = import.meta.url.endsWith('.ts');

/** The folder that holds `hdl`, `host` and the rest. */
export const CODE_FOLDER = fileURLToPath(new URL('../../', import.meta.url));

const MODULE = FROM_SOURCE ? /\.([cm]?[jt]s|json)$/ : /\.([cm]?js|json)$/;

/** Only for built code. A test runner may load source again after an edit. */
const known = new Map<string, string>();

/**
 * A digest of the modules in some of our folders. There is none if one cannot be read, or is newer than this process,
 * which may have loaded the old one.
 */
export function loadedVersion(folders: readonly string[]): string | undefined {
  try {
    return folders.map(versionOf).join('');
  } catch {
    return undefined;
  }
}

function versionOf(folder: string): string {
  if (known.has(folder)) return known.get(folder)!;
  const parts: string[] = [];
  for (const entry of readdirSync(CODE_FOLDER + folder, { withFileTypes: true }).sort(byName)) {
    const { name } = entry;
    const path = `${CODE_FOLDER}${folder}/${name}`;
    // Emacs locks a file that is being edited with a hidden link to nowhere.
    if (name.startsWith('.')) continue;
    if ((entry.isSymbolicLink() ? statSync(path) : entry).isDirectory()) {
      parts.push(name, versionOf(`${folder}/${name}`));
    } else if (MODULE.test(name)) {
      parts.push(name, readFileSync(path, 'utf8'));
      if (statSync(path).ctimeMs > performance.timeOrigin) throw new Error(`${path} has been edited`);
    }
  }
  const version = createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 24);
  if (!FROM_SOURCE) known.set(folder, version);
  return version;
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : 1;
}
