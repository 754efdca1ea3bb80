/** Keeps the boxes that are in memory now, and the history of each word in them. */
import { WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { emptyTrack, record, type Box, type Cell, type Value } from './film.ts';
import type { Reading, Words } from './words.ts';

export type Field = readonly [name: string, reading: Reading];

/** What lies in a box, by a word's offset. */
export interface Layout {
  /** Its bytes without padding. */
  readonly used: number;
  field(offset: number): Field;
  /** Whether a word holds nothing as yet. */
  isGarbage?(offset: number): boolean;
}

/** Later words of a box get a cell only when the window uses them. */
export const FIRST_WORDS = 8;

/** A box is listed under each block that it touches. Small boxes have small blocks, and large ones large. */
const BLOCK_BYTES = [2 ** 6, 2 ** 14];
const LARGEST_SMALL_BOX = 2 ** 9;

export const endOf = ({ address, bytes }: Box): number => address + bytes;

export class Boxes {
  /** The cycle that is being noted. */
  cycle = 0;
  readonly #words: Words;
  readonly #first: number;
  readonly #all: Box[] = [];
  readonly #layouts = new Map<Box, Layout>();
  readonly #blocks = BLOCK_BYTES.map(() => new Map<number, Set<Box>>());
  readonly #written = new Map<number, number>();

  /** What happens before the cycle `first` leaves only its result. */
  constructor(words: Words, first: number) {
    this.#words = words;
    this.#first = first;
  }

  /** Those that the window has seen, in order of address. */
  get seen(): Box[] {
    const seen = this.#all.filter(({ from, until = Infinity }) => until > Math.max(from, this.#first));
    return seen.sort((a, b) => a.address - b.address);
  }

  get present(): Box[] {
    return [...this.#layouts.keys()];
  }

  /** The latest cycle in which any of the first words of this range was written, or -1. */
  writtenAt(address: number, bytes = WORD_BYTES): number {
    let latest = -1;
    for (let offset = 0; offset < Math.min(bytes, FIRST_WORDS * WORD_BYTES); offset += WORD_BYTES) {
      latest = Math.max(latest, this.#written.get(address + offset) ?? -1);
    }
    return latest;
  }

  /** It may have been there `from` an earlier cycle, if nothing has been written in it since. */
  add(shape: Pick<Box, 'kind' | 'region' | 'title' | 'address' | 'bytes'>, layout: Layout, from = this.cycle): Box {
    const box: Box = { ...shape, place: this.#words.place(shape.address), cells: [], from };
    this.#all.push(box);
    this.#layouts.set(box, layout);
    for (const list of this.#listsOf(box)) list.add(box);
    for (let offset = 0; offset < Math.min(layout.used, FIRST_WORDS * WORD_BYTES); offset += WORD_BYTES) {
      this.cell(box, box.address + offset);
    }
    return box;
  }

  remove(box: Box): void {
    if (!this.#layouts.delete(box)) return;
    box.until = this.cycle;
    for (const list of this.#listsOf(box)) list.delete(box);
  }

  /** The smallest comes first. */
  overlapping(address: number, bytes = WORD_BYTES): Box[] {
    const listed = BLOCK_BYTES.flatMap((_, size) => this.#listsOver(address, bytes, size).flatMap((list) => [...list]));
    return [...new Set(listed)]
      .filter((box) => box.address < address + bytes && address < endOf(box))
      .sort((a, b) => a.bytes - b.bytes || Number(a.kind === 'frame') - Number(b.kind === 'frame'));
  }

  /** Padding has none. */
  cell(box: Box, address: number): Cell | undefined {
    const [layout, offset] = [this.#layouts.get(box)!, address - box.address];
    const before = box.cells.findLastIndex((cell) => cell.address <= address);
    if (box.cells[before]?.address === address) return box.cells[before];
    if (offset >= layout.used) return undefined;
    const cell = { address, name: layout.field(offset)[0], values: emptyTrack<Value>() };
    box.cells.splice(before + 1, 0, cell);
    const since = Math.max(box.from, this.writtenAt(address));
    const garbage = { bits: this.#words.at(address), text: '', role: 'garbage' } as const;
    if (layout.isGarbage?.(offset)) record(cell.values, since, garbage);
    else this.#read(box, cell, since);
    return cell;
  }

  noteWrite(address: number): void {
    this.#written.set(address, this.cycle);
  }

  /** Reads a word that has just been written, into every box that has it. */
  refresh(address: number): void {
    for (const box of this.overlapping(address)) {
      const cell = this.cell(box, address);
      if (cell) this.#read(box, cell, this.cycle);
    }
  }

  #read(box: Box, cell: Cell, cycle: number): void {
    const [name, reading] = this.#layouts.get(box)!.field(cell.address - box.address);
    const value = this.#words.read(this.#words.at(cell.address), reading);
    if (cycle <= this.#first) cell.values.cycles.length = cell.values.values.length = 0;
    record(cell.values, cycle, value);
    // A functional object stays valid beside its copy.
    if (value.role === 'note' && value.target !== undefined && name !== 'copy') box.moved ??= cycle;
  }

  #listsOf({ address, bytes }: Box): Set<Box>[] {
    return this.#listsOver(address, bytes, Number(bytes > LARGEST_SMALL_BOX));
  }

  /** `size` is an index in `BLOCK_BYTES`. */
  #listsOver(address: number, bytes: number, size: number): Set<Box>[] {
    const blocks = this.#blocks[size];
    const [first, last] = [address, address + bytes - 1].map((each) => Math.floor(each / BLOCK_BYTES[size]));
    const lists: Set<Box>[] = [];
    for (let block = first; block <= last; block++) {
      if (!blocks.has(block)) blocks.set(block, new Set());
      lists.push(blocks.get(block)!);
    }
    return lists;
  }
}
