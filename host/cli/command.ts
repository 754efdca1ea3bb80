/** What a command is, and how the words of a command line become its typed options. */
import type { Argv } from 'yargs';
import type { Option, ValuesOf } from '../run/options/table.ts';
import { parseValue, spell } from '../run/options/text.ts';
import { flag } from '../run/options/values.ts';

export type OptionTable = Readonly<Record<string, Option>>;

export interface Invocation<Table> {
  /** The operands that `usage` names. */
  readonly files: readonly string[];
  /** Only those that were given. */
  readonly options: ValuesOf<Table>;
  /** The words after `--`. */
  readonly rest: readonly string[];
}

export interface Command<Table extends OptionTable = OptionTable> {
  /** In yargs' notation: `run <file>`. */
  readonly usage: string;
  readonly purpose: string;
  readonly options: Table;
  readonly aliases?: Readonly<Record<string, string>>;
  readonly takesRest?: boolean;
  /** Returns the exit status. It imports what it needs itself, so that no command pays for another's start-up. */
  perform(invocation: Invocation<Table>): Promise<number>;
}

export function command<Table extends OptionTable>(definition: Command<Table>): Command<Table> {
  return definition;
}

export function describeDefault({ type, default: value, otherwise }: Option): string | undefined {
  return otherwise ?? (value === undefined || type === flag ? undefined : type.write(value));
}

/** Values stay text here, and defaults stay out, so that our own checks see exactly what was typed. */
export function declareOptions(parser: Argv, { options, aliases }: Command, groupOf: (name: string) => string): void {
  for (const [name, option] of Object.entries(options)) {
    const { placeholder } = option.type;
    const fallback = describeDefault(option);
    const values = [placeholder, fallback && `default ${fallback}`].filter(Boolean).join('; ');
    parser.option(spell(name), {
      describe: values ? `${option.meaning} (${values})` : option.meaning,
      group: groupOf(name),
      alias: aliases?.[name],
      ...(placeholder ? { type: 'string', requiresArg: true } : { type: 'boolean' }),
    });
  }
}

/** The last of a repeated option wins, unless the option collects its values. */
export function readOptions(table: OptionTable, parsed: Readonly<Record<string, unknown>>): Record<string, unknown> {
  const options: Record<string, unknown> = {};
  for (const [name, { type }] of Object.entries(table)) {
    const values = [parsed[spell(name)] ?? []].flat().map((text) => parseValue(name, type, String(text)));
    if (values.length > 0) options[name] = type.repeats ? values.flat() : values.at(-1);
  }
  return options;
}

/** yargs would quietly take `--fold-case=yes` for false. */
export function checkFlags(table: OptionTable, words: readonly string[]): void {
  const own = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  for (const [name, { type }] of Object.entries(table)) {
    const prefix = `--${spell(name)}=`;
    for (const word of own)
      if (type === flag && word.startsWith(prefix)) parseValue(name, type, word.slice(prefix.length));
  }
}
