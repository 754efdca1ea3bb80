/** The files that a command writes for the user. */
import { accessSync, constants, existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { makeFolder } from '../../emulator/tools/cache.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { attemptWrite, OutputFile } from '../../waveforms/vcd/output-file.ts';

/**
 * Refuses, before any work is done and without touching them, outputs that cannot be written, that would replace an
 * input, or that would replace each other.
 */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | null)[]): void {
  const taken = new Map(inputs.flatMap((path) => (path && existsSync(path) ? [[identity(path), 'an input']] : [])));
  for (const path of outputs) {
    if (path === undefined) continue;
    const file = attemptWrite(path, () => writableIdentity(path));
    if (file === undefined) continue;
    if (taken.has(file)) throw new UserError(`cannot write ${path}: it is also ${taken.get(file)} of this command`);
    taken.set(file, 'another output');
  }
}

/** The same for all the links to a file. */
function identity(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

/** Devices and pipes have none, since writing to them replaces nothing. */
function writableIdentity(path: string): string | undefined {
  const found = statSync(path, { throwIfNoEntry: false });
  if (found?.isDirectory() || path.endsWith(sep)) throw Object.assign(new Error(), { code: 'EISDIR' });
  accessSync(found ? path : dirname(path) + sep, constants.W_OK);
  if (!found) return join(realpathSync(dirname(path)), basename(path));
  return found.isFile() ? identity(path) : undefined;
}

export function makeOutputFolder(folder: string): void {
  attemptWrite(folder, () => {
    makeFolder(folder);
    accessSync(folder, constants.W_OK);
  });
}

export function writeOutput(path: string, contents: string | Uint8Array): void {
  const file = new OutputFile(path);
  try {
    file.write(typeof contents === 'string' ? Buffer.from(contents) : contents);
  } finally {
    file.close();
  }
}
