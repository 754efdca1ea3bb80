/** The program's static data. */
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import {
  CHARACTER,
  FIXNUM,
  header,
  HEADER,
  IMMEDIATES,
  OBJECT_ALIGNMENT,
  objectBytes,
  PAIR,
  TAGS,
  TYPES,
  WORD_BYTES,
} from '../../../../hdl/processor/architecture/objects.ts';
import { UserError } from '../../../../hdl/errors/user-error.ts';
import type { Label } from '../../../assembler/program.ts';
import type { LoadedSection } from '../../../elf/write.ts';
import { SourceError } from '../../../source/source-error.ts';
import { EMPTY_LIST, listDatum, type Datum } from '../data/datum.ts';
import { HEADER_SHIFT } from '../flow/bits.ts';
import { constant } from '../flow/builder.ts';
import type { Constant } from '../flow/flow.ts';
import type { StaticData } from '../linkage.ts';
import type { Global, Place } from '../tree/tree.ts';
import { RUNTIME_WORDS } from '../runtime-words.ts';

/** Variables, pairs and vectors can come to point into the heap, so they are roots. Other objects lie below them. */
export class Statics implements StaticData {
  readonly firstSlot = RUNTIME_WORDS.slots;
  /** The cell of each global variable. The user's come first, since the library may use the same names. */
  readonly cells: { readonly name: string; readonly address: number }[] = [];
  #rootsEnd: number;
  #nextCell: number = MEMORY_MAP.statics;
  readonly #cellsEnd: number;
  #constantsStart: number;
  #slots = 0;
  /** Where the literal that is being placed comes from. */
  #at: Place;
  #largestFrame = 0;
  readonly #contents: { readonly address: number; readonly words: readonly (number | Label)[] | Uint8Array }[] = [];
  readonly #made = new Map<Datum | Global | Label | string, Constant>();
  readonly #symbols: Datum[] = [];
  readonly #unfilled: (() => void)[] = [];
  #symbolList: Constant | undefined;

  /** The cells come first, where one instruction reaches them. The room for slots also serves for the entry table. */
  constructor(cells: number, hasSlots: boolean) {
    this.#constantsStart = (hasSlots ? RUNTIME_WORDS.slots : RUNTIME_WORDS.slotsEnd) & -OBJECT_ALIGNMENT;
    this.#cellsEnd = this.#rootsEnd = MEMORY_MAP.statics + objectBytes(WORD_BYTES * cells);
  }

  get constantsStart(): number {
    return this.#constantsStart;
  }

  get largestFrame(): number {
    return this.#largestFrame;
  }

  needSlots(count: number): void {
    this.#slots = Math.max(this.#slots, count);
  }

  needFrame(bytes: number): void {
    this.#largestFrame = Math.max(this.#largestFrame, bytes);
  }

  cell(global: Global): Constant {
    return this.#once(global, () => {
      const address = this.#nextCell;
      if (address >= this.#cellsEnd) throw new Error(`no cell was counted for ${global.name}`);
      this.#nextCell += WORD_BYTES;
      this.cells[global.library ? 'push' : 'unshift']({ name: global.name, address });
      this.#contents.push({ address, words: [global.initial ? this.datum(global.initial).value : IMMEDIATES.unbound] });
      return constant(address);
    });
  }

  closure(code: Label): Constant {
    return this.#once(code, () => this.#object(TYPES.closure, [code], TAGS.procedure));
  }

  datum(datum: Datum, at?: Place): Constant {
    this.#at = at;
    const value = this.#place(datum);
    for (let fill = this.#unfilled.pop(); fill; fill = this.#unfilled.pop()) fill();
    return value;
  }

  symbolList(): Constant {
    return (this.#symbolList ??= this.datum(listDatum([EMPTY_LIST])));
  }

  /** Once all else is placed. */
  section(addressOf: (label: Label) => number, userTextEnd: number): LoadedSection {
    if (this.#symbolList) {
      const list = listDatum(this.#symbols.toReversed());
      this.#contents.push({ address: this.#symbolList.value - TAGS.pair + PAIR.car, words: [this.datum(list).value] });
    }
    const slotsEnd = RUNTIME_WORDS.slots + WORD_BYTES * this.#slots;
    const filled = { rootsEnd: this.#rootsEnd, userTextEnd, largestFrame: this.#largestFrame, slotsEnd };
    for (const [name, word] of Object.entries(filled)) {
      this.#contents.push({ address: RUNTIME_WORDS[name as keyof typeof filled], words: [word] });
    }
    const start = this.#constantsStart;
    const bytes = new Uint8Array(this.#rootsEnd - start);
    const view = new DataView(bytes.buffer);
    for (const { address, words } of this.#contents) {
      if (words instanceof Uint8Array) bytes.set(words, address - start);
      else
        words.forEach((word, i) =>
          view.setUint32(address - start + WORD_BYTES * i, typeof word === 'number' ? word : addressOf(word)),
        );
    }
    return { name: '.data', kind: 'data', address: start, size: bytes.length, bytes };
  }

  #once(key: Datum | Global | Label | string, make: () => Constant): Constant {
    let value = this.#made.get(key);
    if (!value) this.#made.set(key, (value = make()));
    return value;
  }

  #place(datum: Datum): Constant {
    switch (datum.kind) {
      case 'boolean':
        return constant(datum.value ? IMMEDIATES.true : IMMEDIATES.false);
      case 'null':
      case 'unspecified':
        return constant(IMMEDIATES[datum.kind]);
      case 'character':
        return constant((datum.code << CHARACTER.shift) | CHARACTER.tag);
      case 'integer':
        return this.#integer(datum.value);
      default:
        return this.#once(datum.kind === 'symbol' ? datum.name : datum, () => this.#compound(datum));
    }
  }

  #compound(datum: Exclude<Datum, { kind: 'boolean' | 'null' | 'unspecified' | 'character' | 'integer' }>): Constant {
    switch (datum.kind) {
      case 'pair':
        return this.#root(TAGS.pair, [], [datum.car, datum.cdr]);
      case 'vector':
        return this.#root(TAGS.vector, [header(TYPES.vector, WORD_BYTES * datum.items.length)], datum.items);
      case 'symbol':
        this.#symbols.push(datum);
        return this.#object(TYPES.symbol, [this.#place({ kind: 'string', text: datum.name }).value]);
      case 'string':
        return this.#object(
          TYPES.string,
          Array.from(datum.text, (character) => character.codePointAt(0)!),
        );
      case 'bytevector':
        return this.#object(TYPES.bytevector, datum.bytes);
      case 'ratio':
        return this.#object(TYPES.ratio, [
          0,
          this.#integer(datum.numerator).value,
          this.#integer(datum.denominator).value,
        ]);
      case 'real': {
        const view = new DataView(new ArrayBuffer(8));
        view.setFloat64(0, datum.value);
        return this.#object(TYPES.flonum, [0, view.getUint32(0), view.getUint32(4)]);
      }
    }
  }

  #integer(value: bigint): Constant {
    if (value >= FIXNUM.min && value <= FIXNUM.max) return constant(Number(value) << FIXNUM.shift);
    const hex = (value < 0 ? -value : value).toString(16);
    const digits: number[] = [];
    for (let end = hex.length; end > 0; end -= 8) digits.push(parseInt(hex.slice(Math.max(0, end - 8), end), 16));
    return this.#object(TYPES.bignum, [0, Number(value < 0), ...digits]);
  }

  /** Its parts are placed later, so that neither depth nor cycles matter. */
  #root(tag: number, first: readonly number[], parts: readonly Datum[]): Constant {
    const address = this.#rootsEnd;
    this.#rootsEnd += objectBytes(WORD_BYTES * (first.length + parts.length - 1));
    checkRoom(this.#rootsEnd <= MEMORY_MAP.text, WORD_BYTES * parts.length, this.#at);
    this.#unfilled.push(() =>
      this.#contents.push({ address, words: first.concat(parts.map((part) => this.#place(part).value)) }),
    );
    return constant(address + tag);
  }

  #object(type: number, payload: readonly (number | Label)[] | Uint8Array, tag: number = TAGS.other): Constant {
    const length = payload.length * (payload instanceof Uint8Array ? 1 : WORD_BYTES);
    const address = (this.#constantsStart -= objectBytes(length));
    checkRoom(address >= MEMORY_MAP.constants, length, this.#at);
    this.#contents.push({ address, words: [header(type, length)] }, { address: address + WORD_BYTES, words: payload });
    const pointer = constant(address + tag);
    return { ...pointer, known: { mask: 0xffff, bits: pointer.known.bits | (type << HEADER_SHIFT) } };
  }
}

export function checkRoom(fits: boolean, objectSize = 0, at?: Place): void {
  if (fits && objectSize <= HEADER.maxBytes) return;
  const reason =
    objectSize > HEADER.maxBytes
      ? 'this literal needs more than 16 MB, the limit for an object'
      : "the program's literals need more than the 32 MB that the memory map has for them";
  throw at ? new SourceError(at, reason) : new UserError(reason);
}
