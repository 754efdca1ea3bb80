/** DWARF's numbers and strings, big-endian and with 32-bit offsets. Section numbers in this folder are DWARF 5's. */
import { pushSigned32, pushUnsigned } from '../../../emulator/wasm/leb128.ts';

export type Bytes = readonly number[];

export const half = (value: number): Bytes => [(value >>> 8) & 0xff, value & 0xff];
export const word = (value: number): Bytes => [...half(value >>> 16), ...half(value)];
export const text = (value: string): Bytes => [...Buffer.from(value.replaceAll('\0', '')), 0];

export function unsigned(value: number): Bytes {
  const bytes: number[] = [];
  pushUnsigned(bytes, value);
  return bytes;
}

export function signed(value: number): Bytes {
  const bytes: number[] = [];
  pushSigned32(bytes, value);
  return bytes;
}

/** The parts, after a word that gives their length. */
export function measured(parts: readonly Bytes[]): Bytes {
  const body = parts.flat();
  return word(body.length).concat(body);
}

/** A section is damaged, or uses something that we do not read. */
export class Unreadable extends Error {
  override name = 'Unreadable';
}

/** The result of `read`, unless it meets something unreadable. */
export function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

const LONGEST_NUMBER = 10;
const LONGEST_TEXT = 4096;

/** Reads on from `offset`, trusting nothing that it finds. */
export class Cursor {
  readonly #bytes: Uint8Array;
  readonly #end: number;
  offset: number;

  constructor(bytes: Uint8Array = new Uint8Array(), offset = 0, end = bytes.length) {
    this.#bytes = bytes;
    this.#end = end;
    this.offset = offset;
  }

  get left(): number {
    return this.#end - this.offset;
  }

  byte(): number {
    if (this.offset < 0 || this.left <= 0) throw new Unreadable();
    return this.#bytes[this.offset++];
  }

  fixed(size: number): number {
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.byte();
    return value;
  }

  unsigned(): number {
    let value = 0;
    for (let i = 0; i < LONGEST_NUMBER; i++) {
      const byte = this.byte();
      value += (byte & 0x7f) * 128 ** i;
      if (byte < 0x80) return value;
    }
    throw new Unreadable();
  }

  signed(): number {
    const start = this.offset;
    const value = this.unsigned();
    return this.#bytes[this.offset - 1] & 0x40 ? value - 128 ** (this.offset - start) : value;
  }

  text(): string {
    const start = this.offset;
    while (this.byte() !== 0) if (this.offset - start > LONGEST_TEXT) throw new Unreadable();
    return new TextDecoder().decode(this.#bytes.subarray(start, this.offset - 1));
  }

  /** Passes over the next `length` bytes, and gives a cursor that is confined to them. */
  take(length = this.left): Cursor {
    if (length > this.left) throw new Unreadable();
    return new Cursor(this.#bytes, this.offset, (this.offset += length));
  }

  /** Another cursor at the same place. */
  copy(): Cursor {
    return new Cursor(this.#bytes, this.offset, this.#end);
  }

  /** The entries that fill a section, each after its length, as far as they can be told apart. */
  *entries(): Generator<Cursor, undefined> {
    for (let entry; (entry = ifReadable(() => this.take(this.fixed(4))));) yield entry;
  }
}
