/** Options as people type and read them. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { quoted } from '../source/source-error.ts';
import { suggest } from '../source/suggest.ts';
import { OPTIONS, type Options, type OptionTable } from './table.ts';
import type { ValueType } from './values.ts';

/** `stackCache` is spelled `stack-cache`. */
export function spell(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function didYouMean(word: string, candidates: Iterable<string>): string {
  const near = suggest(word, candidates);
  return near === undefined ? '' : `; did you mean ${quoted(near)}?`;
}

function refuse(name: string, type: ValueType<unknown>, text: string): never {
  const hint = type.hints ? didYouMean(text.split(/[:=]/)[0], type.hints) : didYouMean(text, type.choices ?? []);
  throw new UserError(
    `--${spell(name)} is ${text === '' ? 'empty' : quoted(text)}; it must be ${type.expected}${hint}`,
  );
}

export function parseValue<T>(name: string, type: ValueType<T>, text: string): T {
  const value = type.read(text);
  return type.accepts(value) ? value : refuse(name, type, text);
}

export function checkValue<T>(name: string, type: ValueType<T>, value: unknown): T {
  return type.accepts(value) ? value : refuse(name, type, String(value));
}

/** The value of a part's option is written as it is. */
export function formatValue(name: string, value: unknown): string {
  return (OPTIONS as OptionTable)[name]?.type.write(value) ?? String(value);
}

/** Refuses an unknown name or a bad value, which a caller in JavaScript can give as easily as one in a shell. */
export function checkOptions(options: Options, table: OptionTable = OPTIONS): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(table, name)) {
      throw new UserError(`unknown option ${quoted(name)}${didYouMean(name, Object.keys(table))}`);
    }
    if (value !== undefined) checkValue(name, table[name].type, value);
  }
}

/** The words of a command line that give these options. */
export function optionWords(options: Options): string[] {
  return Object.entries(options).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    if (value === true) return [`--${spell(name)}`];
    return [value].flat().flatMap((each) => {
      const text = formatValue(name, each);
      return text.startsWith('-') ? [`--${spell(name)}=${text}`] : [`--${spell(name)}`, text];
    });
  });
}
