import { UserError } from '../../hdl/errors/user-error.ts';
import { DesignError } from '../../hdl/language/elaboration/site.ts';
import type { CellId, Netlist } from '../../hdl/language/netlist/netlist.ts';
import { PAGE_BYTES } from '../wasm/module.ts';

const WORDS_PER_PAGE = PAGE_BYTES / 4;
const MAX_PAGES = 1 << 16;
const TABLE_WORDS = 1 << 20;
/** The least room at `sample`. */
export const SAMPLE_WORDS = 1 << 13;
export const MEMO_WORDS = 1 << 21;
/** Of the host's caches. */
export const LINE_WORDS = 16;
const BUFFERS = 16;
export const BUFFER_WORDS = 1 << 20;

/** The word that holds one more than the index of the first assertion to fail, or zero. */
export const FAILED = 0;

/** The word that counts the cycles of the current batch, for the rows of taps. */
export const TICK = 1;

/** The nonzero pages of a design's state, by their first word. */
export type Pages = ReadonlyMap<number, Uint32Array>;

interface Placed {
  readonly table: readonly number[];
  readonly address: number;
}

/** Tables of constants, each with its address. */
export type Tables = readonly Placed[];

export function wordsFor(width: number): number {
  return Math.ceil(width / 32);
}

/** The value whose words these are, least significant first. */
export function joinWords(words: Uint32Array): bigint {
  return words.reduceRight((high, low) => (high << 32n) | BigInt(low), 0n);
}

/**
 * A design's state, laid out the same way for both engines. Addresses count 32-bit words, and a value takes whole
 * words, least significant first. The operating system backs a page only once it is written, so a large memory costs
 * what the design touches.
 */
export class Storage {
  readonly memory: WebAssembly.Memory;
  readonly words: Uint32Array;
  /** Where each register and top-level input lives. */
  readonly slots = new Map<CellId, number>();
  /** Where each memory starts. One element of zeros follows each, for reads beyond its depth. */
  readonly bases: readonly number[];
  /** Where a sampler leaves its value. */
  readonly sample: number;
  /** Where the code of modes keeps its own notes, which are no part of the state. */
  readonly memo: number;
  readonly #stateWords: number;
  readonly #freeBuffers: number[];
  /** By their contents. */
  readonly #tables = new Map<string, Placed>();
  /** Those that the compiler has asked for here. The rest came with saved code, and new code must not hand them on. */
  readonly #interned = new Set<Placed>();
  /** The room that is left for tables, in order. */
  readonly #gaps: { start: number; end: number }[];

  constructor(netlist: Netlist) {
    let end = TICK + 1;
    const take = (words: number): number => (end += words) - words;
    for (const [id, { op, width }] of netlist.cells.entries()) {
      if (op === 'input' || op === 'register') this.slots.set(id, take(wordsFor(width)));
    }
    this.bases = netlist.memories.map(({ width, depth }) => take(wordsFor(width) * (depth + 1)));
    this.#stateWords = end;
    this.sample = take(
      wordsFor(netlist.cells.reduce((widest, cell) => Math.max(widest, cell.width), 32 * SAMPLE_WORDS)),
    );
    this.#gaps = [{ start: take(TABLE_WORDS), end }];
    this.#freeBuffers = Array.from({ length: BUFFERS }, () => take(BUFFER_WORDS));
    end += -end & (LINE_WORDS - 1);
    this.memo = take(MEMO_WORDS);

    const pages = Math.ceil(end / WORDS_PER_PAGE);
    if (pages > MAX_PAGES) {
      const needed = Math.ceil(end / 2 ** 18);
      throw new DesignError(
        `${netlist.scopes[0].name} needs ${needed} MiB to simulate, and the limit is 4096 MiB`,
        null,
      );
    }
    this.memory = new WebAssembly.Memory({ initial: pages });
    this.words = new Uint32Array(this.memory.buffer);
    this.#powerOn(netlist);
  }

  read(address: number, width: number): bigint {
    let value = 0n;
    for (let i = wordsFor(width) - 1; i >= 0; i--) value = (value << 32n) | BigInt(this.words[address + i]);
    return value;
  }

  write(address: number, width: number, value: bigint): void {
    for (let i = 0; i < wordsFor(width); i++, value >>= 32n) this.words[address + i] = Number(value & 0xffff_ffffn);
  }

  /** The address of a table of constants, shared with any equal table, or `undefined` if there is no more room. */
  intern(table: readonly number[]): number | undefined {
    const gap = this.#gaps.find(({ start, end }) => start + table.length <= end);
    const placed = this.#tables.get(table.join()) ?? (gap && this.#place({ table, address: gap.start }));
    if (placed) this.#interned.add(placed);
    return placed?.address;
  }

  /** All that code compiled on this storage can expect to find. */
  tables(): Tables {
    return [...this.#interned];
  }

  /** Takes on the tables of another storage of the same design, unless others are in their way here. */
  adopt(tables: Tables): boolean {
    return tables.every(
      (placed) => this.#tables.get(placed.table.join())?.address === placed.address || this.#place(placed),
    );
  }

  /** The address of `BUFFER_WORDS` words that are the caller's until it releases them. */
  reserveBuffer(): number {
    const buffer = this.#freeBuffers.pop();
    if (buffer === undefined) throw new UserError('too many recordings and traces are open; close one first');
    return buffer;
  }

  releaseBuffer(buffer: number): void {
    this.#freeBuffers.push(buffer);
  }

  /** `except` lists memories to leave out, by their indices. */
  save(except: readonly number[] = []): Pages {
    return new Map([...this.#usedPages(except)].map(([start, page]) => [start, page.slice()]));
  }

  load(pages: Pages, except: readonly number[] = []): void {
    for (const [, page] of this.#usedPages(except)) page.fill(0);
    for (const [start, page] of pages) this.words.set(page, start);
  }

  #place(placed: Placed): Placed | undefined {
    const { table, address } = placed;
    const [key, after] = [table.join(), address + table.length];
    const index = this.#gaps.findIndex(({ start, end }) => start <= address && after <= end);
    if (index < 0 || this.#tables.has(key)) return undefined;
    const { start, end } = this.#gaps[index];
    const rest = [
      { start, end: address },
      { start: after, end },
    ];
    this.#gaps.splice(index, 1, ...rest.filter((gap) => gap.start < gap.end));
    this.words.set(table, address);
    this.#tables.set(key, placed);
    return placed;
  }

  *#usedPages(except: readonly number[]): Generator<[number, Uint32Array]> {
    const blank = Buffer.alloc(4 * WORDS_PER_PAGE);
    const edges = [0, ...this.bases, this.#stateWords];
    for (const [memory, end] of edges.slice(1).entries()) {
      if (except.includes(memory - 1)) continue;
      for (let start = edges[memory]; start < end; start += WORDS_PER_PAGE) {
        const page = this.words.subarray(start, Math.min(start + WORDS_PER_PAGE, end));
        const bytes = new Uint8Array(page.buffer, page.byteOffset, page.byteLength);
        if (blank.compare(bytes, 0, bytes.length, 0, bytes.length) !== 0) yield [start, page];
      }
    }
  }

  #powerOn({ cells, registers, memories }: Netlist): void {
    for (const [id, slot] of this.slots) {
      const cell = cells[id];
      if (cell.op === 'input') this.write(slot, cell.width, cell.initial);
    }
    for (const { cell, initial } of registers) this.write(this.slots.get(cell)!, cells[cell].width, initial);
    for (const [index, { width, contents }] of memories.entries()) {
      contents.forEach((element, i) => this.write(this.bases[index] + i * wordsFor(width), width, element));
    }
  }
}
