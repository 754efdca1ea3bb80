import yargs from 'yargs';
import { BROKEN_PIPE_STATUS } from '../../emulator/process/system-calls.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { ClosedPipe } from '../../waveforms/vcd/output-file.ts';
import { EXIT_STATUS } from '../run/exit-status.ts';
import { OPTION_GROUPS, type Option, type OptionTable } from '../options/table.ts';
import { didYouMean, spell } from '../options/text.ts';
import { packageVersion } from '../installation.ts';
import { loadMachine, optionsOfMachines } from '../options/machine.ts';
import { checkWords, declareOptions, ownWords, readOptions, type Command } from './command.ts';
import { buildCommand } from './commands/build.ts';
import { compareCommand } from './commands/compare.ts';
import { emitCommand } from './commands/emit.ts';
import { microcodeCommand } from './commands/microcode.ts';
import { runCommand } from './commands/run.ts';
import { studyCommand } from './commands/study.ts';
import { synthCommand } from './commands/synth.ts';
import { report } from './terminal.ts';

declare module 'yargs' {
  // The published types are behind yargs 18.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  interface Argv<T> {
    usageConfiguration(configuration: { 'hide-types': boolean }): this;
  }
}

const COMMANDS: readonly Command[] = [
  runCommand,
  buildCommand,
  compareCommand,
  studyCommand,
  microcodeCommand,
  emitCommand,
  synthCommand,
];

const nameOf = ({ usage }: Command): string => usage.split(' ')[0];
const commandNamed = (name: string): Command | undefined => COMMANDS.find((command) => nameOf(command) === name);
const operandOf = ({ usage }: Command): string => /[<[](\w+)/.exec(usage)?.[1] ?? 'file';

/** By identity, since `compare` has an `--svg` of its own. */
function groupOf(option: Option): string {
  const [group] = Object.entries(OPTION_GROUPS).find(([, table]) => Object.values<Option>(table).includes(option)) ?? [
    'options',
  ];
  return `${group[0].toUpperCase()}${group.slice(1)}:`;
}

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
  const files = machinesNamed(words);
  for (const file of files) {
    const { options } = await loadMachine(file);
    const isTaken = (name: string): boolean =>
      ['help', 'version'].includes(name) || COMMANDS.some((command) => name in command.options);
    const taken = Object.keys(options).find(isTaken);
    if (taken) throw new UserError(`${file}: the option \`--${spell(taken)}\` is taken by Flophouse`);
  }
  return optionsOfMachines(files);
}

async function carryOut(words: readonly string[]): Promise<number> {
  const added = commandNamed(words[0])?.options.machine ? await addedOptions(words) : {};
  const commands = COMMANDS.map((command) => ({ ...command, options: { ...command.options, ...added } }));
  const named = commands.find((command) => nameOf(command) === words[0]);
  let status = 0;
  // yargs lays out its help before every command, and wrapping the lines takes as long as starting Node.
  const parser = yargs(words)
    .scriptName('flophouse')
    .parserConfiguration({
      'camel-case-expansion': false,
      'dot-notation': false,
      'boolean-negation': false,
      'parse-numbers': false,
      'parse-positional-numbers': false,
      'populate--': true,
    })
    .locale('en')
    .version(packageVersion())
    .alias('help', 'h')
    .demandCommand(1, 'give a command')
    .strict()
    .wrap(words.some((word) => /^(-h|--help|help)/.test(word)) ? Math.min(120, process.stdout.columns ?? 120) : null)
    .exitProcess(false)
    .fail((message, error) => {
      throw error && error.name !== 'YError' ? error : new UserError(explain(message, words, named));
    });
  parser.usageConfiguration({ 'hide-types': true });
  for (const command of commands) {
    parser.command(
      command.usage,
      command.purpose,
      (inner) => declareOptions(inner, command, groupOf),
      async (parsed) => {
        const rest = [parsed['--'] ?? []].flat().map(String);
        if (rest.length > 0 && !command.takesRest) throw new UserError(`${nameOf(command)} takes nothing after --`);
        const files = [parsed[operandOf(command)] ?? []].flat().map(String);
        status = await command.perform({ files, rest, added, options: readOptions(command.options, parsed) });
      },
    );
  }
  checkWords(named?.options ?? {}, words);
  await parser.parseAsync();
  return status;
}

/** Adds a way out to one of yargs' complaints. */
function explain(complaint: string, [first, ...words]: readonly string[], command?: Command): string {
  if (!command) {
    const names = COMMANDS.map(nameOf);
    const fault =
      first === undefined || first.startsWith('-') ? 'give a command first' : `unknown command \`${first}\``;
    if (first?.endsWith('.scm')) return `${fault}; did you mean \`flophouse run ${first}\`?`;
    return fault + (didYouMean(first ?? '', names) || `; the commands are ${names.join(', ')}`);
  }
  const help = `; see \`flophouse ${first} --help\``;
  if (complaint.startsWith('Not enough non-option')) return `${first} needs a ${operandOf(command)}${help}`;
  const known = Object.keys(command.options).map((name) => `--${spell(name)}`);
  const unknown = words.map((word) => word.split('=')[0]).find((word) => /^--./.test(word) && !known.includes(word));
  if (complaint.startsWith('Unknown argument') && unknown) {
    return `${first} has no option ${unknown}${didYouMean(unknown, known) || help}`;
  }
  return complaint[0].toLowerCase() + complaint.slice(1) + help;
}
