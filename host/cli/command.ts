/** What a command is, and how the words of a command line become its typed options. */
import { parseArgs } from 'node:util';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { Option, OptionTable, ValuesOf } from '../options/table.ts';
import { parseValue, spell } from '../options/text.ts';
import { flag } from '../options/values.ts';

export interface Invocation<Table> {
  /** The operands that `usage` names. */
  readonly files: readonly string[];
  /** Only those that were given. */
  readonly options: ValuesOf<Table>;
  /** The options that the parts of its machines bring. Those that were given are in `options`. */
  readonly added: OptionTable;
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

export const nameOf = ({ usage }: Command): string => usage.split(' ')[0];
export const operandOf = ({ usage }: Command): string => /[<[](\w+)/.exec(usage)?.[1] ?? 'file';

/** Words that yargs may read as something other than themselves. */
const DOUBTFUL = /^(true|false|help|)$|['"]|=$|^-[^-]./;

/**
 * What yargs would make of the words after a command's name, if they are right and can mean only one thing. That spares
 * most runs from loading yargs, which takes several times as long as starting Node.
 */
export function parsePlainly(command: Command, words: readonly string[]): Record<string, unknown> | undefined {
  const own = ownWords(words);
  if (own.some((word) => DOUBTFUL.test(word))) return undefined;
  const options = Object.entries(command.options).map(([name, { type }]) => {
    const short = command.aliases?.[name];
    return [spell(name), { type: type.placeholder ? 'string' : 'boolean', multiple: true, ...(short && { short }) }];
  });
  try {
    const { values, positionals } = parseArgs({
      args: [...own],
      options: Object.fromEntries(options),
      allowPositionals: true,
    });
    const { usage } = command;
    const [least, most] = [Number(usage.includes('<')), usage.includes('..') ? Infinity : Number(usage.includes(' '))];
    if (positionals.length < least || positionals.length > most) return undefined;
    return { ...values, [operandOf(command)]: positionals, '--': words.slice(own.length + 1) };
  } catch {
    return undefined;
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

/** Those before `--`. The rest are the program's. */
export function ownWords(words: readonly string[]): readonly string[] {
  return words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
}

/**
 * Refuses what yargs would quietly misread: `--fold-case=yes` as false, `-checks` as letters among which is `-h`, and
 * `-` as the name of a file.
 */
export function checkWords(table: OptionTable, words: readonly string[]): void {
  const names = new Map(Object.keys(table).map((name) => [spell(name), name]));
  for (const word of ownWords(words)) {
    if (word === '-') throw new UserError('`-` does not stand for a standard stream; give /dev/stdin or /dev/stdout');
    const [, dashes, spelling, value] = /^(--?)([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    const name = names.get(spelling);
    if (name === undefined) continue;
    if (dashes === '-') throw new UserError(`-${spelling} needs two dashes: --${spelling}`);
    if (table[name].type === flag && value !== undefined) parseValue(name, flag, value);
  }
}
