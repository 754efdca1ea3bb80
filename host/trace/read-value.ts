/** Reads a Scheme value out of the machine's memory, as `write` would show it, but short. */
import { isStackPointer } from '../../emulator/model/stack-cache/marks.ts';
import type { ByteMemory } from '../../emulator/process/memory.ts';
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import {
  CHARACTER,
  CLOSURE,
  COPY_OFFSET,
  FIXNUM,
  HEADER,
  IMMEDIATES,
} from '../../hdl/processor/architecture/objects.ts';
import { PAIR, POINTER_BIT, TAG_MASK, TAGS, TYPES, WORD_BYTES } from '../../hdl/processor/architecture/objects.ts';
import { writeDatum, writeSymbol } from '../scheme/compiler/data/write-datum.ts';
import type { CodeMap } from '../program/code-map.ts';
import { immediateText } from './vocabularies.ts';

/** These end the text of a long or circular structure. */
interface Limits {
  readonly parts: number;
  readonly characters: number;
}

const MOST_DIGITS = 4;
const LAST_CODE_POINT = 0x10ffff;

export function addressOf(pointer: number): number {
  return pointer - (pointer & TAG_MASK);
}

/** Memory may hold anything, since the program or its microcode may be at fault. Nothing here throws or loops. */
export class ValueReader {
  readonly #memory: ByteMemory;
  readonly #code: CodeMap;
  readonly #most: Limits;
  #parts = 0;

  constructor(memory: ByteMemory, code: CodeMap, most: Limits = { parts: 16, characters: 40 }) {
    this.#most = most;
    this.#memory = memory;
    this.#code = code;
  }

  /** The pointer to the copy of a stack object that has been evicted. */
  copyOf(pointer: number): number | undefined {
    if (!isStackPointer(pointer)) return undefined;
    const first = this.word(addressOf(pointer));
    const second = (offset: number): number | undefined => this.word(addressOf(pointer) + offset) || undefined;
    if ((pointer & TAG_MASK) === TAGS.pair) return first === IMMEDIATES.moved ? second(PAIR.cdr) : undefined;
    if (first & POINTER_BIT) return first;
    return first & HEADER.functional ? second(COPY_OFFSET) : undefined;
  }

  text(word: number): string {
    this.#parts = this.#most.parts;
    return this.#value(word);
  }

  word(address: number): number {
    if (!this.#memory.contains(address, WORD_BYTES)) return 0;
    return Buffer.from(this.#memory.readBytes(address, WORD_BYTES)).readUInt32BE();
  }

  #value(given: number): string {
    if (this.#parts-- <= 0) return '...';
    const word = this.copyOf(given) ?? given;
    if ((word & FIXNUM.mask) === 0) return String(word >> FIXNUM.shift);
    if ((word & TAG_MASK) === TAGS.pair) return this.#list(word);
    if (word & POINTER_BIT) return this.#object(addressOf(word));
    const code = word >>> CHARACTER.shift;
    const isCharacter = (word & CHARACTER.mask) === CHARACTER.tag && code <= LAST_CODE_POINT;
    return isCharacter ? writeDatum({ kind: 'character', code }) : (immediateText(word) ?? `#<${hexWord(word)}>`);
  }

  #list(pair: number): string {
    const items: string[] = [];
    let rest = pair;
    while ((rest & TAG_MASK) === TAGS.pair) {
      if (this.#parts <= 0) return `(${[...items, '...'].join(' ')})`;
      items.push(this.#value(this.word(addressOf(rest) + PAIR.car)));
      rest = this.word(addressOf(rest) + PAIR.cdr);
      rest = this.copyOf(rest) ?? rest;
    }
    return `(${items.join(' ')}${rest === IMMEDIATES.null ? '' : ` . ${this.#value(rest)}`})`;
  }

  #object(address: number): string {
    const header = this.word(address);
    const bytes = header >>> HEADER.sizeShift;
    const length = Math.floor(bytes / WORD_BYTES);
    const slot = (index: number): number => this.word(address + (index + 1) * WORD_BYTES);
    const items = (from: number, to: number, text = (i: number) => this.#value(slot(i))): string => {
      const texts: string[] = [];
      for (let i = from; i < to && texts.at(-1) !== '...'; i++) texts.push(text(i));
      return texts.join(' ');
    };
    const byte = (i: number): string =>
      this.#parts-- > 0 ? String((slot(i >>> 2) >>> (24 - 8 * (i & 3))) & 0xff) : '...';
    const type = header & HEADER.typeMask;
    switch (type) {
      case TYPES.vector:
        return `#(${items(0, length)})`;
      case TYPES.bytevector:
        return `#u8(${items(0, bytes, byte)})`;
      case TYPES.string:
        return writeDatum({ kind: 'string', text: this.#characters(address) });
      case TYPES.symbol:
        return writeSymbol(this.#characters(addressOf(slot(0))));
      case TYPES.closure:
        return `#<procedure ${this.#code.procedureAt(this.word(address + CLOSURE.code))?.name ?? '?'}>`;
      case TYPES.record:
        return `#<${['record', items(1, length)].join(' ').trimEnd()}>`;
      case TYPES.values:
        return `#<values ${this.#value(slot(1))}>`;
      case TYPES.ratio:
        return `${this.#value(slot(1))}/${this.#value(slot(2))}`;
      case TYPES.flonum: {
        const bits = Buffer.from(hexWord(slot(1)) + hexWord(slot(2)), 'hex');
        return writeDatum({ kind: 'real', value: bits.readDoubleBE() });
      }
      case TYPES.bignum: {
        if (length - 2 > MOST_DIGITS) return `#<integer of ${length - 2} words>`;
        const digits = Array.from({ length: Math.max(0, length - 2) }, (_, i) => BigInt(slot(i + 2)));
        return `${slot(1) ? '-' : ''}${digits.reduceRight((high, low) => (high << 32n) | low, 0n)}`;
      }
      default:
        return `#<${Object.entries(TYPES).find(([, bits]) => bits === type)?.[0] ?? 'object'}>`;
    }
  }

  #characters(address: number): string {
    const length = Math.floor((this.word(address) >>> HEADER.sizeShift) / WORD_BYTES);
    const codes = Array.from({ length: Math.min(length, this.#most.characters) }, (_, i) =>
      Math.min(this.word(address + (i + 1) * WORD_BYTES), LAST_CODE_POINT),
    );
    return String.fromCodePoint(...codes) + (length > this.#most.characters ? '...' : '');
  }
}
