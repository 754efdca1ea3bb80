import type { Location } from '../../../source/location.ts';
import { quoted, SourceError } from '../../../source/source-error.ts';
import { ESCAPES, parseHex } from '../data/characters.ts';

// eslint-disable-next-line no-control-regex
const WORD = /[^\s()[\]";|\x00-\x1f\x7f]*/y;
const BLANKS = /\s*/y;
const BLOCK_COMMENT_EDGE = /#\||\|#/g;
const PLAIN_TEXT = /[^"|\\]*/y;
/** Up to the next round bracket, over strings, characters and comments. It stops short at anything rarer. */
const TO_BRACKET = /(?:[^()[\]";|#]+|;.*|"(?:[^"\\]|\\[^])*"|#\\[^]|#(?![|;!]))*/y;
const HEX_ESCAPE = /[xX]([0-9a-fA-F]+);/y;
const LINE_CONTINUATION = /[ \t]*\n[ \t]*/y;
/** A script's first line. For Guile it goes on, through a few lines of options or for the shell, up to `!#`. */
const SCRIPT_HEADER = /#!(?=[\s/])(?:.*(?:\n(?![(;]).*){0,20}?(?<=\s)!#(?=\s|$)|.*)/y;
/** Racket's `#lang` and its short form, and the line that DrRacket writes for its teaching languages. */
const LANGUAGE = /#lang[ \t]+([^\n([;#']*)|#!(racket\S*)|#reader ?\(lib "(.*?)".*/y;

/** A cursor over source text that knows comments, words and quoted text, but nothing of structure. */
export class Scanner {
  /** The language of Racket's that the header names. */
  readonly language: string | undefined;
  readonly #file: string;
  readonly #text: string;
  #position = 0;
  #line: number;
  #lineStart: number;
  #lineEnd: number;

  /** The text may be a piece of the file that starts at `line` and `column`. */
  constructor(file: string, text: string, line = 1, column = 1) {
    this.#file = file;
    this.#text = text;
    this.#line = line;
    this.#lineStart = 1 - column;
    this.#lineEnd = this.#endOfLine(0);
    do this.skipBlanksAndComments();
    while (this.#skip(SCRIPT_HEADER));
    this.language = this.match(LANGUAGE)?.slice(1).join('').trim();
  }

  location(): Location {
    while (this.#lineEnd < this.#position) {
      this.#line++;
      this.#lineStart = this.#lineEnd + 1;
      this.#lineEnd = this.#endOfLine(this.#lineStart);
    }
    return { file: this.#file, line: this.#line, column: this.#position - this.#lineStart + 1 };
  }

  /** The next character, or the empty string at the end. */
  peek(): string {
    return this.#text.charAt(this.#position);
  }

  advance(): void {
    this.#position++;
  }

  /** Consumes a match of a sticky pattern, if one starts here. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#position;
    const found = pattern.exec(this.#text);
    if (found) this.#position = pattern.lastIndex;
    return found;
  }

  /** Consumes a list that starts with `head`, if counting brackets is enough to find its end. */
  skipList(head: RegExp): { readonly head: RegExpExecArray; readonly text: string } | undefined {
    const [text, start] = [this.#text, this.#position];
    head.lastIndex = start;
    const found = head.exec(text);
    if (!found) return undefined;
    for (let end = start + 1, depth = 1; ;) {
      TO_BRACKET.lastIndex = end;
      TO_BRACKET.test(text);
      end = TO_BRACKET.lastIndex;
      const next = text[end++];
      if (next === '(') depth++;
      else if (next !== ')') return undefined;
      else if (--depth === 0) return { head: found, text: text.slice(start, (this.#position = end)) };
    }
  }

  /** Consumes up to the next delimiter. */
  word(): string {
    const start = this.#position;
    this.#skip(WORD);
    return this.#text.slice(start, this.#position);
  }

  skipBlanksAndComments(): void {
    const text = this.#text;
    for (;;) {
      const next = text.charAt(this.#position);
      if (next === ';') this.#position = this.#endOfLine(this.#position);
      else if (next === '#' && text[this.#position + 1] === '|') this.#skipBlockComment();
      else if (next > ' ' && next <= '~') return;
      else if (next === ' ' && text[this.#position + 1] !== ' ') this.#position++;
      else if (!this.#skip(BLANKS)) return;
    }
  }

  /** Consumes a string or a `|symbol|`, both delimiters included, and gives the text that it stands for. */
  delimited(what: 'string' | 'symbol'): string {
    const at = this.location();
    const delimiter = this.#text[this.#position++];
    for (let text = ''; ;) {
      text += this.match(PLAIN_TEXT)![0];
      const next = this.peek();
      if (next === '' || (next === '\\' && this.#position + 1 === this.#text.length)) {
        throw new SourceError(at, `this ${what} has no closing ${quoted(delimiter)}`);
      }
      if (next === '\\') {
        text += this.#escape();
        continue;
      }
      this.#position++;
      if (next === delimiter) return text;
      text += next;
    }
  }

  #escape(): string {
    const at = this.location();
    this.#position++;
    if (this.#skip(LINE_CONTINUATION)) return '';
    const hex = this.match(HEX_ESCAPE);
    if (hex) {
      const code = parseHex(hex[1]);
      if (code === undefined) throw new SourceError(at, `${quoted(`\\${hex[0]}`)} is not a Unicode character`);
      return String.fromCodePoint(code);
    }
    const letter = this.#text[this.#position++];
    const meaning = ESCAPES.get(letter);
    if (meaning !== undefined) return meaning;
    const advice = letter === 'x' ? 'a character code ends with a semicolon: `\\x41;`' : 'a backslash is `\\\\`';
    throw new SourceError(at, `unknown escape ${quoted(`\\${letter}`)}; ${advice}`);
  }

  #skipBlockComment(): void {
    const at = this.location();
    BLOCK_COMMENT_EDGE.lastIndex = this.#position + 2;
    for (let depth = 1; depth > 0;) {
      const edge = BLOCK_COMMENT_EDGE.exec(this.#text);
      if (!edge) throw new SourceError(at, 'this comment has no closing `|#`');
      depth += edge[0] === '#|' ? 1 : -1;
    }
    this.#position = BLOCK_COMMENT_EDGE.lastIndex;
  }

  /** Like `match`, but builds no result. Tells whether the cursor moved. */
  #skip(pattern: RegExp): boolean {
    const start = (pattern.lastIndex = this.#position);
    if (pattern.test(this.#text)) this.#position = pattern.lastIndex;
    return this.#position > start;
  }

  #endOfLine(from: number): number {
    const end = this.#text.indexOf('\n', from);
    return end < 0 ? this.#text.length : end;
  }
}
