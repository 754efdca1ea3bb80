import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = new URL('../../examples/programs/', import.meta.url);

/** The shipped programs, each with what Guile prints for it. */
export const PROGRAMS = ['ordinary', 'control'].flatMap((set) =>
  readdirSync(new URL(set, FOLDER)).map((entry) => {
    const name = basename(entry, '.scm');
    const file = fileURLToPath(new URL(`${set}/${entry}`, FOLDER));
    const output = readFileSync(new URL(`programs/${name}.out`, import.meta.url), 'utf8');
    return { name, file, text: readFileSync(file, 'utf8'), output };
  }),
);
