import { UserError } from '../../hdl/errors/user-error.ts';
import type { CellId, Netlist } from '../../hdl/language/netlist/netlist.ts';
import type { Tap } from './backend.ts';
import { BUFFER_WORDS, type Storage, wordsFor } from './storage.ts';

/** Rows are read back while they are still in the host's cache. */
const BATCH_WORDS = 1 << 16;

/** A row is valid only during the call. */
export type RowReader = (row: Uint32Array, cycle: number) => void;

/** A tap, with the buffer that an engine fills during a batch of cycles and the reader that empties it afterwards. */
export class Recorder implements Tap {
  readonly cells: readonly CellId[];
  readonly when?: CellId;
  readonly buffer: number;
  /** The longest batch that the buffer should take. */
  readonly capacity: number;
  readonly #rowWords: number;
  readonly #words: Uint32Array;
  readonly #reader: RowReader;
  /** A view of each place in the buffer that has held a row, so that rows are never copied. */
  readonly #rows: Uint32Array[] = [];

  constructor(netlist: Netlist, storage: Storage, { cells, when }: Omit<Tap, 'buffer'>, reader: RowReader) {
    this.#rowWords = 1 + wordsOf(netlist, cells);
    if (this.#rowWords >= BUFFER_WORDS / 2) throw new UserError('too many signals to record at once; choose fewer');
    this.cells = cells;
    this.when = when;
    this.buffer = storage.reserveBuffer();
    this.capacity = Math.ceil(BATCH_WORDS / this.#rowWords);
    this.#words = storage.words;
    this.#reader = reader;
  }

  clear(): void {
    this.#words[this.buffer] = 0;
  }

  /** Hands over the rows of a batch that began at `firstCycle`. */
  drain(firstCycle: number): void {
    const words = this.#words;
    const end = this.buffer + 1 + words[this.buffer];
    for (let i = 0, tick = this.buffer + 1; tick < end; i++, tick += this.#rowWords) {
      this.#reader((this.#rows[i] ??= words.subarray(tick + 1, tick + this.#rowWords)), firstCycle + words[tick]);
    }
  }
}

/** The words that the values of `cells` take in a row. */
function wordsOf(netlist: Netlist, cells: readonly CellId[]): number {
  return cells.reduce((sum, cell) => sum + wordsFor(netlist.cells[cell].width), 0);
}
