/** The benchmarks that Debian's `stalin` installs, read where they lie. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { UserError } from '../../hdl/errors/user-error.ts';
import { programFrom, type Program } from './programs.ts';
import { replaced, withLastForm } from './variants.ts';

export const HOW_TO_GET_STALIN =
  "install Debian's package stalin, or unpack it anywhere and set FLOPHOUSE_STALIN to its folder `benchmarks`";

/** Each form must occur exactly once. */
export type Edits = readonly (readonly [form: string, replacement: string])[];

function folder(): string {
  return process.env.FLOPHOUSE_STALIN || '/usr/share/doc/stalin/benchmarks';
}

/** Debian compresses the larger files. */
function pathOf(name: string): string | undefined {
  return [name, `${name}.gz`].map((each) => join(folder(), each)).find(existsSync);
}

export function hasStalin(): boolean {
  return pathOf('tak.sc') !== undefined;
}

export function installedText(name: string): string {
  const path = pathOf(name);
  if (path === undefined) throw new UserError(`${folder()} has no ${name}; ${HOW_TO_GET_STALIN}`);
  try {
    return (path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path)).toString('latin1');
  } catch (error) {
    throw new UserError(`cannot read ${path}: ${(error as Error).message}`);
  }
}

/**
 * `driver` takes the place of the last form, which repeats the work and mostly prints nothing. Of the sections for
 * particular compilers, those for Chez Scheme are kept.
 */
export function installedProgram(name: string, driver: string, edits: Edits = []): Program {
  const file = `${name}.sc`;
  const text = installedText(file).replace(/^;;; begin (?!Chez)(\S+)$.*?^;;; end \1$/gms, '');
  const driven = withLastForm(programFrom({ file, text }), driver);
  return { ...edits.reduce((program, edit) => replaced(program, ...edit), driven), file };
}
