/** `npm start`: the product in two commands. */
import { shellCommand } from '../experiments/shell.ts';
import { runCommandLine } from './command-line.ts';
import { print } from './terminal.ts';

const EXAMPLE = 'examples/three-traps.scm';
const WAVEFORM = 'three-traps.vcd';

function show(...words: string[]): Promise<number> {
  print(`\n$ ${shellCommand(['npx', 'flophouse', ...words])}\n`);
  return runCommandLine(words);
}

process.exitCode = (await show('run', EXAMPLE, '--vcd', WAVEFORM)) || (await show('compare', EXAMPLE));
if (process.exitCode === 0) print(`\nEvery signal of the first run is in ${WAVEFORM}. To look: gtkwave ${WAVEFORM}\n`);
