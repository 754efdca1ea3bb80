import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder with these files, which goes when the test ends. The function gives the path of a name in it. */
export function scratch(files: Readonly<Record<string, string | Uint8Array>> = {}): (name?: string) => string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'flophouse-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(folder, name), contents);
  return (name = '') => join(folder, name);
}
