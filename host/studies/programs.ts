/** The programs of the studies. They are the package's examples, at other sizes. */
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../../hdl/errors/user-error.ts';
import { PACKAGE_FOLDER } from '../installation.ts';

export interface Program {
  readonly name: string;
  readonly file: string;
  readonly text: string;
}

const EXAMPLES = join(PACKAGE_FOLDER, 'examples');

export function example(path: string): Program {
  const file = join(EXAMPLES, `${path}.scm`);
  return { name: basename(path), file, text: readFileSync(file, 'utf8') };
}

export function benchmarks(): Program[] {
  const files = readdirSync(join(EXAMPLES, 'benchmarks')).filter((file) => file.endsWith('.scm'));
  return files.sort().map((file) => example(`benchmarks/${basename(file, '.scm')}`));
}

/** A sweep tells programs apart by their files. The new one is in the same folder, for the sake of `include`. */
export function edited(program: Program, pattern: string | RegExp, replacement: string): Program {
  const { name, file, text } = program;
  if (text.replace(pattern, '') === text)
    throw new UserError(`${file} no longer has ${pattern}, which a study changes`);
  const label = replacement.replace(/\W+/g, ' ').trim();
  return { name, file: join(dirname(file), `${basename(file)}, ${label}`), text: text.replace(pattern, replacement) };
}

/** Gives new values to a program's `(define name value)` lines. */
export function redefined(program: Program, values: Readonly<Record<string, string | number>>): Program {
  return Object.entries(values).reduce(
    (changed, [name, value]) =>
      edited(changed, new RegExp(`(?<=^\\(define )${name} .*(?=\\)$)`, 'm'), `${name} ${value}`),
    program,
  );
}
