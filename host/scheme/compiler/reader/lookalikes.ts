/** The characters that web pages, slides and word processors put in place of Scheme's own, and those that do not show. */
import { quoted } from '../../../source/source-error.ts';

const STAND_INS: readonly (readonly [characters: string, what: string, meant: string])[] = [
  ['‘’‚‛′´ʼ', 'a typographic quotation mark', "'"],
  ['“”„‟″', 'a typographic quotation mark', '"'],
  ['‐‑‒–—―−', 'a typographic dash', '-'],
  ['…⋯', 'a typographic ellipsis', '...'],
  ['․', 'a typographic dot', '.'],
  ['∗', 'a typographic asterisk', '*'],
  ['⁄∕', 'a typographic slash', '/'],
];

/** An input method for Chinese or Japanese gives these for ASCII. */
const FULL_WIDTH = /[\uff01-\uff5e]/u;

/** Some scripts spell with the two joiners, and emoji with those and the variation selectors. */
const INVISIBLE = /(?!(?<=\P{ASCII})[\u200c\u200d]|(?<=\P{ASCII})\p{VS})[\p{DI}\p{Cc}]/u;

const LOOKALIKE = new RegExp(
  `[${STAND_INS.map(([characters]) => characters).join('')}]|${FULL_WIDTH.source}|${INVISIBLE.source}`,
  'u',
);

/** The first such character in a word: where it is, and what to do about it. */
export function findLookalike(word: string): { readonly index: number; readonly advice: string } | undefined {
  const found = LOOKALIKE.exec(word);
  return found ? { index: found.index, advice: adviceOn(found[0]) } : undefined;
}

export function codePointName(character: string): string {
  return `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
}

function adviceOn(character: string): string {
  const name = codePointName(character);
  const [, what, meant] = FULL_WIDTH.test(character)
    ? [character, 'a full-width character', character.normalize('NFKC')]
    : (STAND_INS.find(([characters]) => characters.includes(character)) ?? []);
  return meant
    ? `${character} (${name}) is ${what}: write ${quoted(meant)}`
    : `${name} is an invisible character: delete it`;
}
