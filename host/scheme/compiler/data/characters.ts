/** The spellings of characters, for reading and for writing. */

/** The names of R7RS section 6.6. */
export const CHARACTER_NAMES: ReadonlyMap<string, number> = new Map([
  ['alarm', 0x07],
  ['backspace', 0x08],
  ['delete', 0x7f],
  ['escape', 0x1b],
  ['newline', 0x0a],
  ['null', 0x00],
  ['return', 0x0d],
  ['space', 0x20],
  ['tab', 0x09],
]);

/** Names that programs written for other Schemes use. */
const OTHER_NAMES: ReadonlyMap<string, number> = new Map([
  ['altmode', 0x1b],
  ['esc', 0x1b],
  ['linefeed', 0x0a],
  ['nul', 0x00],
  ['page', 0x0c],
  ['rubout', 0x7f],
  ['vtab', 0x0b],
]);

/** What a backslash and one character stand for in a string or a `|symbol|`. */
export const ESCAPES: ReadonlyMap<string, string> = new Map([
  ['a', '\x07'],
  ['b', '\b'],
  ['t', '\t'],
  ['n', '\n'],
  ['r', '\r'],
  ['"', '"'],
  ['|', '|'],
  ['\\', '\\'],
]);

/** The code of the character written `#\spelling`. Names may be in any case, as in R5RS. */
export function parseCharacter(spelling: string): number | undefined {
  const first = spelling.codePointAt(0);
  if (first !== undefined && String.fromCodePoint(first) === spelling) return scalar(first);
  const name = spelling.toLowerCase();
  return CHARACTER_NAMES.get(name) ?? OTHER_NAMES.get(name) ?? (name[0] === 'x' ? parseHex(name.slice(1)) : undefined);
}

/** As `string-foldcase` does, so that a folded identifier is the symbol that `read` would give. */
export function foldCase(text: string): string {
  return text.replace(/[A-Z]+|\P{ASCII}/gu, (part) => {
    // JavaScript has no folding. The round trip gives it for all but the dotless i, and Cherokee, which folds upwards.
    if (part === 'ı') return part;
    const upper = part.toLowerCase().toUpperCase();
    return /\p{Script=Cherokee}/u.test(part) ? upper : upper.toLowerCase();
  });
}

/** The Unicode scalar value with these hexadecimal digits, if there is one. */
export function parseHex(digits: string): number | undefined {
  return /^[0-9a-f]+$/i.test(digits) ? scalar(parseInt(digits, 16)) : undefined;
}

function scalar(code: number): number | undefined {
  return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? undefined : code;
}
