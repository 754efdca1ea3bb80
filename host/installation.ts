/** This copy of Flophouse, which is either the TypeScript of a checkout or the JavaScript built from it. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { CODE_FOLDER, FROM_SOURCE } from '../emulator/tools/loaded-version.ts';

export { CODE_FOLDER };

/** The folder that holds `package.json` and `examples`. */
export const PACKAGE_FOLDER = fileURLToPath(new URL(FROM_SOURCE ? '../' : '../../', import.meta.url));

export function packageVersion(): string {
  return JSON.parse(readFileSync(`${PACKAGE_FOLDER}package.json`, 'utf8')).version;
}

/** What to give `node` to run one of our modules, named from `CODE_FOLDER` without its extension. */
export function nodeArguments(module: string): string[] {
  if (!FROM_SOURCE) return [`${CODE_FOLDER}${module}.js`];
  return ['--import', createRequire(import.meta.url).resolve('tsx'), `${CODE_FOLDER}${module}.ts`];
}
