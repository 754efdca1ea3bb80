import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const CODE = /\.[cm]?[jt]s$/;
const QUOTED_PATH = /(['"`])(?:file:\/\/)?(\.{0,2}\/[^'"`\n]+)\1/g;

/** The files that a path may stand for, in `import` and in `require`. */
function candidates(path: string): string[] {
  const endings = ['', '.js', '.ts', '.mjs', '.mts', '.json', '/index.js', '/index.ts'];
  return [...endings.map((ending) => path + ending), path.replace(/js$/, 'ts')];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/**
 * A user's module and the files that it depends on: all that it names by a quoted path, and so on from those. That finds
 * data as well as imports, and at worst finds too much. Installed packages are not followed.
 */
export function moduleFiles(file: string): string[] {
  const files = new Set([file].filter(isFile).map((each) => realpathSync(each)));
  for (const each of files) {
    if (!CODE.test(each)) continue;
    for (const [, , path] of readFileSync(each, 'utf8').matchAll(QUOTED_PATH)) {
      const found = candidates(resolve(dirname(each), path)).find(isFile);
      if (found) files.add(realpathSync(found));
    }
  }
  return [...files];
}
