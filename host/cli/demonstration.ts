/** `npm start`: the product in two commands. */
import { shellCommand } from '../output/shell.ts';
import { runCommandLine } from './command-line.ts';
import { print } from './terminal.ts';

const EXAMPLE = 'examples/three-traps.scm';
const STEM = 'three-traps';

function show(...words: string[]): Promise<number> {
  print(`\n$ ${shellCommand(['npx', 'flophouse', ...words])}\n`);
  return runCommandLine(words);
}

process.exitCode =
  (await show('run', EXAMPLE, '--trigger', 'eviction:2', '--html', `${STEM}.html`, '--vcd', `${STEM}.vcd`)) ||
  (await show('compare', EXAMPLE));
if (process.exitCode === 0) {
  print(`\nTo step through the second eviction, which docs/tutorial.md explains, open ${STEM}.html in a browser.\n`);
  print(`To see its signals: gtkwave ${STEM}.gtkw\n`);
}
