import { readFileSync } from 'node:fs';

const source = (name: string) => readFileSync(new URL(`checks/${name}.scm`, import.meta.url), 'utf8');

/** A check that fails prints itself. At its end the program prints how many it made. */
export function checkProgram(names: readonly string[], definitions = '') {
  const checks = names.map(source).join('');
  return {
    text: `${source('prelude')}${definitions}\n${checks}(display checks)`,
    expected: String(checks.match(/^\((is|fails) /gm)!.length),
  };
}
