import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('cases/', import.meta.url);

/** These run for millions of cycles. */
const LONG = ['deep-recursion', 'downward-only', 'tail-loop-allocates'];

/** Programs that are hard on lazy allocation or on the language, each with what it must print. */
export const CASES = readdirSync(FOLDER)
  .filter((file) => file.endsWith('.scm'))
  .map((file) => file.slice(0, -'.scm'.length))
  .map((name) => ({
    name,
    text: readFileSync(new URL(`${name}.scm`, FOLDER), 'utf8'),
    output: readFileSync(new URL(`${name}.out`, FOLDER), 'utf8'),
    isLong: LONG.includes(name),
  }));

export function exampleText(path: string) {
  return readFileSync(new URL(`../../../examples/${path}.scm`, import.meta.url), 'utf8');
}
