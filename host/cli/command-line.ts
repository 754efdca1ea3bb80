import { BROKEN_PIPE_STATUS } from '../../emulator/process/system-calls.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { ClosedPipe } from '../../waveforms/vcd/output-file.ts';
import { EXIT_STATUS } from '../run/exit-status.ts';
import type { OptionTable } from '../options/table.ts';
import { spell } from '../options/text.ts';
import { loadMachines, optionsOfMachines } from '../options/machine.ts';
import { checkWords, nameOf, operandOf, ownWords, parsePlainly, readOptions, type Command } from './command.ts';
import { buildCommand } from './commands/build.ts';
import { compareCommand } from './commands/compare.ts';
import { emitCommand } from './commands/emit.ts';
import { microcodeCommand } from './commands/microcode.ts';
import { runCommand } from './commands/run.ts';
import { studyCommand } from './commands/study.ts';
import { synthCommand } from './commands/synth.ts';
import { report } from './terminal.ts';

const COMMANDS: readonly Command[] = [
  runCommand,
  buildCommand,
  compareCommand,
  studyCommand,
  microcodeCommand,
  emitCommand,
  synthCommand,
];

const commandNamed = (name: string): Command | undefined => COMMANDS.find((command) => nameOf(command) === name);

/** Carries out a command line, and returns the exit status. */
export async function runCommandLine(typed: readonly string[]): Promise<number> {
  try {
    return await carryOut(typed[0] === 'help' ? [...typed.slice(1), '--help'] : typed);
  } catch (error) {
    if (error instanceof ClosedPipe) return BROKEN_PIPE_STATUS;
    if (!(error instanceof UserError)) throw error;
    report(error.message);
    return EXIT_STATUS.badInput;
  }
}

/** The files given to `--machine` and to `--vary machine=`. */
function machinesNamed(words: readonly string[]): string[] {
  const own = ownWords(words).flatMap((word) => /^(--[a-z]+)=(.*)$/s.exec(word)?.slice(1) ?? word);
  return own.flatMap((word, i) => {
    if (own[i - 1] === '--machine') return word.startsWith('--') ? [] : word;
    const varied = own[i - 1] === '--vary' && /^(?:--)?machine=(.*)$/s.exec(word);
    return varied ? varied[1].split(',').map((file) => file.trim()) : [];
  });
}

/** The options of the machines that the words name. Those must be known before the words can be parsed. */
async function addedOptions(words: readonly string[]): Promise<OptionTable> {
  const machines = await loadMachines(machinesNamed(words));
  const isTaken = (name: string): boolean =>
    ['help', 'version'].includes(name) || COMMANDS.some((command) => name in command.options);
  for (const [file, { options }] of machines) {
    const taken = Object.keys(options).find(isTaken);
    if (taken) throw new UserError(`${file}: the option \`--${spell(taken)}\` is taken by Flophouse`);
  }
  return optionsOfMachines(machines);
}

async function carryOut(words: readonly string[]): Promise<number> {
  const added = commandNamed(words[0])?.options.machine ? await addedOptions(words) : {};
  const commands = COMMANDS.map((command) => ({ ...command, options: { ...command.options, ...added } }));
  const named = commands.find((command) => nameOf(command) === words[0]);
  checkWords(named?.options ?? {}, words);
  const plain = named && parsePlainly(named, words.slice(1));
  const request = plain
    ? { command: named, parsed: plain }
    : await (await import('./parse-fully.ts')).parseFully(commands, words);
  if (!request) return 0;
  const { command, parsed } = request;
  const rest = [parsed['--'] ?? []].flat().map(String);
  if (rest.length > 0 && !command.takesRest) throw new UserError(`${nameOf(command)} takes nothing after --`);
  const files = [parsed[operandOf(command)] ?? []].flat().map(String);
  return command.perform({ files, rest, added, options: readOptions(command.options, parsed) });
}
