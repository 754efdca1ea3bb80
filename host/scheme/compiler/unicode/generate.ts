/**
 * Writes the tables of library/text/unicode.scm, from the Unicode Character Database of the Node that runs it. Each is a
 * list of rows of 32-bit words, sorted by their first word, which is a code point, and starting with a row for zero.
 */
import { writeFileSync } from 'node:fs';

const CHARACTERS = Array.from({ length: 0x110000 }, (_, code) => String.fromCodePoint(code));

const codeOf = (text: string): number => text.codePointAt(0)!;
const isSingle = (text: string): boolean => [...text].length === 1;

/** Each row is where a run starts. The runs are in turn outside the class and inside it. */
function members(property: string): number[] {
  const pattern = new RegExp(`\\p{${property}}`, 'u');
  const starts = [0];
  CHARACTERS.forEach((character, code) => {
    if (pattern.test(character) === (starts.length % 2 === 1)) starts.push(code);
  });
  return starts;
}

/** A row is where a run starts, then twice what it adds to a code point, plus one if it skips every other. */
function simple(map: (character: string) => string): number[] {
  const offsets = CHARACTERS.map((character, code) => codeOf(map(character)) - code);
  const rows: number[] = [];
  for (let code = 0; code < offsets.length;) {
    const [start, offset] = [code, offsets[code]];
    const skips = offset !== 0 && offsets[start + 1] === 0;
    while (offsets[code] === (skips && (code - start) % 2 === 1 ? 0 : offset)) code++;
    rows.push(start, 2 * offset + Number(skips));
  }
  return rows;
}

/** A row is a character that becomes two or three, and then those, with zero for a missing third. */
function full(map: (character: string) => string): number[] {
  const expanding = CHARACTERS.filter((character) => !isSingle(map(character)));
  return [
    0,
    0,
    0,
    0,
    ...expanding.flatMap((character) => [...`${character}${map(character)}\0`].slice(0, 4).map(codeOf)),
  ];
}

// JavaScript offers only the full mappings, and folds only inside regular expressions. The rest follows from those.
const upper = (text: string): string => text.toUpperCase();
const lower = (text: string): string => text.toLowerCase();
const fold = (text: string): string => lower(upper(lower(text)));

const TITLES = new Map(CHARACTERS.filter((title) => /\p{Lt}/u.test(title)).map((title) => [lower(title), title]));

function simpleUpper(character: string): string {
  return isSingle(upper(character)) ? upper(character) : (TITLES.get(character) ?? character);
}

/** Cherokee alone folds to upper case, which it had first. */
function simpleFold(character: string): string {
  if (/\p{Script=Cherokee}/u.test(character)) return upper(character);
  const folded = lower(simpleUpper(character));
  return folded !== character && new RegExp(`^${folded}$`, 'iu').test(character) ? folded : character;
}

const TABLES: Readonly<Record<string, () => number[]>> = {
  alphabetic: () => members('Alphabetic'),
  decimal: () => members('Nd'),
  uppercase: () => members('Uppercase'),
  lowercase: () => members('Lowercase'),
  cased: () => members('Cased'),
  'case-ignorable': () => members('Case_Ignorable'),
  'white-space': () => members('White_Space'),
  'simple-upper': () => simple(simpleUpper),
  'simple-lower': () => simple(lower),
  'simple-fold': () => simple(simpleFold),
  'full-upper': () => full(upper),
  'full-lower': () => full(lower),
  'full-fold': () => full(fold),
};

for (const [name, words] of Object.entries(TABLES)) {
  const bytes = words().flatMap((word) => [24, 16, 8, 0].map((shift) => (word >> shift) & 0xff));
  const literal = `#u8(${bytes.join(' ')})`.replace(/(.{1,119})(?: |$)/g, '$1\n');
  const title = `;;; From Unicode ${process.versions.unicode}, by \`npx tsx host/scheme/compiler/unicode/generate.ts\`. Do not edit.`;
  writeFileSync(new URL(`../../target/unicode/${name}.scm`, import.meta.url), `${title}\n${literal}`);
}
