import type { Print } from '../../netlist/netlist.ts';
import { type Expressions, literal } from './expressions.ts';

const ESCAPES: Readonly<Record<string, string>> = { '%': '%%', '\n': '\\n', '\t': '\\t', '\\': '\\\\', '"': '\\"' };
const PLACEHOLDERS = { 2: '%b', 10: '%0d', 16: '%x' } as const;

/** The statements that watch a module. */
export function verification(logic: Expressions): string[] {
  const { assertions, covers, prints } = logic.module;
  return [
    ...prints.map(
      ({ enable, parts }) =>
        `printf(clock, and(not(reset), ${logic.value(enable)}), ${formatted(logic, [...parts, '\n'])})`,
    ),
    ...assertions.map(({ kind, violated, location, message }) => {
      return `${kind}(clock, ${logic.negation(violated)}, not(reset), ${formatted(logic, [`${location}: ${message}`])})`;
    }),
    // The message of a cover is only a comment, and takes no arguments.
    ...covers.map(({ hit, location, message }) => {
      const comment = `${location}: ${message}`.replace(/[^ -~]|[%\\"{]/gu, '?');
      return `cover(clock, ${logic.value(hit)}, not(reset), "${comment}")`;
    }),
  ];
}

/** A format string and its arguments. firtool takes only ASCII in the string, and garbles `{{`, so such bytes are arguments. */
function formatted(logic: Expressions, parts: Print['parts']): string {
  const args: string[] = [];
  function place(placeholder: string, arg: string): string {
    args.push(arg);
    return placeholder;
  }
  const spell = (special: string): string =>
    ESCAPES[special] ?? [...Buffer.from(special)].map((byte) => place('%c', literal(8, BigInt(byte)))).join('');
  const pieces = parts.map((part) => {
    if (typeof part === 'string') return part.replace(/[^ -~]|[%\\"]|\{(?=\{|$)/gu, spell);
    const value = logic.value(part.cell);
    return place(PLACEHOLDERS[part.radix], part.signed ? `asSInt(${value})` : value);
  });
  return [`"${pieces.join('')}"`, ...args].join(', ');
}
