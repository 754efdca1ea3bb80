/** The command line as yargs reads it, with its help and its complaints. */
import type { Argv } from 'yargs';
import { UserError } from '../../hdl/errors/user-error.ts';
import { packageVersion } from '../installation.ts';
import { OPTION_GROUPS, type Option } from '../options/table.ts';
import { didYouMean, spell } from '../options/text.ts';
import { describeDefault, nameOf, operandOf, type Command } from './command.ts';

declare module 'yargs' {
  // The published types are behind yargs 18.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  interface Argv<T> {
    usageConfiguration(configuration: { 'hide-types': boolean }): this;
  }
}

interface Request {
  readonly command: Command;
  readonly parsed: Readonly<Record<string, unknown>>;
}

/** Gives nothing if the words only ask for help or for the version, which it prints. */
export async function parseFully(commands: readonly Command[], words: readonly string[]): Promise<Request | undefined> {
  // A bundled script could not `require` it.
  const { default: yargs } = await import('yargs');
  let request: Request | undefined;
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
      throw error && error.name !== 'YError' ? error : new UserError(explain(message, words, commands));
    });
  parser.usageConfiguration({ 'hide-types': true });
  for (const command of commands) {
    parser.command(
      command.usage,
      command.purpose,
      (inner) => declareOptions(inner, command),
      (parsed) => void (request = { command, parsed }),
    );
  }
  await parser.parseAsync();
  return request;
}

/** Values stay text here, and defaults stay out, so that our own checks see exactly what was typed. */
function declareOptions(parser: Argv, { options, aliases }: Command): void {
  for (const [name, option] of Object.entries(options)) {
    const { placeholder } = option.type;
    const fallback = describeDefault(option);
    const values = [placeholder, fallback && `default ${fallback}`].filter(Boolean).join('; ');
    parser.option(spell(name), {
      describe: values ? `${option.meaning} (${values})` : option.meaning,
      group: groupOf(option),
      alias: aliases?.[name],
      ...(placeholder ? { type: 'string', requiresArg: true } : { type: 'boolean' }),
    });
  }
}

/** By identity, since `compare` has an `--svg` of its own. */
function groupOf(option: Option): string {
  const [group] = Object.entries(OPTION_GROUPS).find(([, table]) => Object.values<Option>(table).includes(option)) ?? [
    'options',
  ];
  return `${group[0].toUpperCase()}${group.slice(1)}:`;
}

/** Adds a way out to one of yargs' complaints. */
function explain(complaint: string, [first, ...words]: readonly string[], commands: readonly Command[]): string {
  const command = commands.find((each) => nameOf(each) === first);
  if (!command) {
    const names = commands.map(nameOf);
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
