import { UserError } from '../../../hdl/errors/user-error.ts';
import type { Connection } from './connection.ts';

const PAGE_WORDS = 1024;

interface Page {
  readonly words: Uint8Array | Uint16Array | Uint32Array;
  dirty: boolean;
}

/** A signal or memory in the simulation's process, fetched a page at a time and kept until the design may change. */
export class RemoteWords {
  readonly #connection: Connection;
  readonly #place: number;
  readonly #length: number;
  /** Verilator keeps a narrow value in one or two bytes, and any other in whole words, the least significant first. */
  readonly #Words: typeof Uint8Array | typeof Uint16Array | typeof Uint32Array;
  readonly #pages = new Map<number, Page>();

  constructor(connection: Connection, place: number, width: number, depth = 1) {
    this.#connection = connection;
    this.#place = place;
    this.#length = depth * Math.ceil(width / 32);
    this.#Words = width <= 8 ? Uint8Array : width <= 16 ? Uint16Array : Uint32Array;
  }

  get(index: number): number {
    return this.#pageOf(index).words[index % PAGE_WORDS];
  }

  set(index: number, word: number): void {
    const page = this.#pageOf(index);
    page.words[index % PAGE_WORDS] = word;
    page.dirty = true;
  }

  /** Sends what has been set, and forgets what has been fetched. */
  release(): void {
    for (const [number, { words, dirty }] of this.#pages) {
      if (dirty) this.#connection.write(this.#place, this.#offsetOf(number), new Uint8Array(words.buffer));
    }
    this.#pages.clear();
  }

  #offsetOf(page: number): number {
    return page * PAGE_WORDS * this.#Words.BYTES_PER_ELEMENT;
  }

  #pageOf(index: number): Page {
    if (!(Number.isInteger(index) && index >= 0 && index < this.#length)) {
      throw new UserError(`the memory has words 0 to ${this.#length - 1}, not ${index}`);
    }
    const number = Math.floor(index / PAGE_WORDS);
    let page = this.#pages.get(number);
    if (!page) {
      page = { words: new this.#Words(Math.min(PAGE_WORDS, this.#length - number * PAGE_WORDS)), dirty: false };
      this.#connection.read(this.#place, this.#offsetOf(number), new Uint8Array(page.words.buffer));
      this.#pages.set(number, page);
    }
    return page;
  }
}
