/** Reads the machine's words as a page shows them. */
import type { ByteMemory } from '../../../emulator/process/memory.ts';
import { hexWord } from '../../../hdl/processor/architecture/disassemble.ts';
import { MEMORY_MAP, STACK_ADDRESS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { CHARACTER, FIXNUM, HEADER, IMMEDIATES, POINTER_BIT } from '../../../hdl/processor/architecture/objects.ts';
import { TAG_MASK, TAGS, TYPES } from '../../../hdl/processor/architecture/objects.ts';
import { printable } from '../../output/text-table.ts';
import type { CodeMap } from '../../program/code-map.ts';
import { addressOf, ValueReader } from '../read-value.ts';
import type { Vocabulary } from '../vocabularies.ts';
import type { Region, Value } from './film.ts';

/** What a word is known to hold. A `link` leads to a frame, with a tag or without. */
export type Reading = 'value' | 'header' | 'note' | 'link' | 'code' | 'address' | 'character' | 'raw' | 'unknown';

/** The spaghetti strategy counts references above a frame's size. */
const FRAME_SIZE_MASK = 0x3fff;

/** In a C program, a word this near to zero is more likely a number than an address. */
const LARGEST_LIKELY_NUMBER = 2 ** 16;

export const isHeader = (word: number): boolean => (word & TAG_MASK) === TAGS.header;

export function typeOf(header: number): keyof typeof TYPES | undefined {
  return (Object.keys(TYPES) as (keyof typeof TYPES)[]).find((name) => TYPES[name] === (header & HEADER.typeMask));
}

export function payloadBytes(header: number): number {
  return (header >>> HEADER.sizeShift) & (typeOf(header) === 'frame' ? FRAME_SIZE_MASK : HEADER.maxBytes);
}

export class Words {
  readonly #memory: ByteMemory;
  readonly #code: CodeMap;
  readonly #addresses: Vocabulary;
  readonly #reader: ValueReader;
  readonly #isScheme: boolean;
  readonly #symbols: ReadonlyMap<number, string>;

  constructor(memory: ByteMemory, code: CodeMap, addresses: Vocabulary) {
    this.#addresses = addresses;
    this.#memory = memory;
    this.#code = code;
    this.#reader = new ValueReader(memory, code, { parts: 4, characters: 16 });
    this.#isScheme = code.program.info !== undefined;
    this.#symbols = new Map(code.program.executable.symbols.map(({ address, name }) => [address, name]));
  }

  /** What memory holds now, or zero where there is none. */
  at(address: number): number {
    return this.#reader.word(address);
  }

  /** Only Scheme has regions. Its code and constants are in none. */
  regionOf(address: number): Region | undefined {
    if (!this.#isScheme || !this.#memory.contains(address, 1)) return undefined;
    if (address >= MEMORY_MAP.heap) return address >= STACK_ADDRESS ? 'stack' : 'heap';
    return address >= MEMORY_MAP.statics && address < MEMORY_MAP.text ? 'globals' : undefined;
  }

  place(address: number): string {
    return this.#addresses.term(address)?.text ?? hexWord(address);
  }

  /** The variable's name, if one lies there. */
  name(address: number): string {
    return printable(this.#symbols.get(address) ?? this.place(address));
  }

  read(bits: number, reading: Reading): Value {
    const value = this.#describe(bits, this.#isScheme || reading === 'address' ? reading : 'unknown');
    return { bits, ...value, text: printable(value.text) };
  }

  #describe(bits: number, reading: Reading): Omit<Value, 'bits'> {
    switch (reading) {
      case 'value':
        if (bits === IMMEDIATES.moved) return { text: 'moved', role: 'note' };
        return this.#pointer(bits) ?? { text: this.#reader.text(bits) };
      case 'header':
        if (isHeader(bits)) return { text: `${typeOf(bits)}, ${payloadBytes(bits)} bytes` };
        return this.#describe(bits, 'note');
      case 'note': {
        const copy = this.#pointer(bits);
        return copy ? { ...copy, role: 'note' } : { text: bits === 0 ? 'none' : hexWord(bits) };
      }
      case 'link':
        return this.#pointer(bits | POINTER_BIT) ?? { text: bits === 0 ? 'none' : hexWord(bits) };
      case 'code':
        return { text: this.#codeText(bits) ?? hexWord(bits) };
      case 'address':
        return { text: this.place(bits) };
      case 'character':
        return { text: this.#reader.text(((bits << CHARACTER.shift) | CHARACTER.tag) >>> 0) };
      case 'raw':
        return { text: hexWord(bits) };
      case 'unknown':
        return this.#guess(bits);
    }
  }

  /** Static objects are constants to a reader, so they are spelled out and get no arrow. */
  #pointer(bits: number): Omit<Value, 'bits'> | undefined {
    const target = addressOf(bits >>> 0);
    const region = bits & POINTER_BIT ? this.regionOf(target) : undefined;
    return region === 'stack' || region === 'heap' ? { text: this.place(target), target } : undefined;
  }

  #codeText(address: number): string | undefined {
    if (this.#isScheme && address === VECTORS.bottom) return 'bottom of stack';
    const name = address % 4 === 0 ? this.#code.procedureAt(address)?.name : undefined;
    // A return address is just past its call, which may be the last instruction of its line.
    const line = this.#code.procedureAt(address)?.from === address ? undefined : this.#code.lineAt(address - 4)?.line;
    return name && (line === undefined ? name : `${name}:${line}`);
  }

  /** A register or a frame may hold a raw word, and nothing says when. */
  #guess(bits: number): Omit<Value, 'bits'> {
    const code = this.#codeText(bits);
    if (code !== undefined) return { text: code };
    if (!this.#isScheme) return { text: Math.abs(bits | 0) < LARGEST_LIKELY_NUMBER ? String(bits | 0) : hexWord(bits) };
    if ((bits & FIXNUM.mask) === 0 && this.regionOf(bits)) return { text: this.place(bits) };
    if (isHeader(bits) && typeOf(bits)) return { text: `${typeOf(bits)} header` };
    const isValue = !(bits & POINTER_BIT) || (bits >= MEMORY_MAP.constants && this.#memory.contains(bits, 1));
    return this.#describe(bits, isValue ? 'value' : 'raw');
  }
}
