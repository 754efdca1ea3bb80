/** Reads docs/tutorial.md, and carries out its commands in this process. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { readOptions, type Command } from '../../../host/cli/command.ts';
import { spell } from '../../../host/options/text.ts';

export const inCheckout = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

export const TUTORIAL = readFileSync(inCheckout('docs/tutorial.md'), 'utf8');

/** The source and the options of the tutorial's one `flophouse` command that has `mark` in it. */
export function commandWith(mark: string, command: Command) {
  const found = [...TUTORIAL.matchAll(/npx flophouse \w+ ([^`\n]*)/g)].filter(([, words]) => words.includes(mark));
  if (found.length !== 1) throw new Error(`the tutorial has ${found.length} commands with ${mark}`);
  const kinds = Object.entries(command.options).map(([name, { type }]) => [
    spell(name),
    { type: type.placeholder ? 'string' : 'boolean', ...(command.aliases?.[name] && { short: command.aliases[name] }) },
  ]);
  const args = found[0][1].split(' ');
  const { values, positionals } = parseArgs({ args, options: Object.fromEntries(kinds), allowPositionals: true });
  const [file] = positionals;
  return { source: { file, bytes: readFileSync(inCheckout(file)) }, options: readOptions(command.options, values) };
}

/** The GTKWave picture has this as its comment, so that a test with no viewer can tell when it is out of date. */
export const pictureComment = (triggerCycle: number) => `The trigger fired in cycle ${triggerCycle}.`;
