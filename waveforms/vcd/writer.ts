import { gzipSync } from 'node:zlib';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { CellId, Netlist } from '../../hdl/netlist/netlist.ts';
import { pathOf } from '../../hdl/netlist/paths.ts';
import { sourceOf } from '../../hdl/netlist/sources.ts';
import { ChangeEncoder, type Channel } from './change-encoder.ts';
import { identifierCode, type Variable, vcdHeader } from './header.ts';
import { OutputFile } from './output-file.ts';

/** Cycle `n` begins with the rising edge at `n * CYCLE_TIME` nanoseconds. */
export const CYCLE_TIME = 10;

const FLUSH_BYTES = 1 << 18;
const TIMESTAMP_BYTES = 128;
const CLOCK_CODE = identifierCode(0);

export interface VcdOptions {
  /** Chooses signals by their paths, such as `core.decode.pc`. By default all are written. */
  readonly filter?: (path: string) => boolean;
  /** More variables. Each shows the signal at `path`, and floats while the one-bit signal `when` is low. */
  readonly views?: readonly { readonly name: string; readonly path: string; readonly when?: string }[];
  /**
   * Variables that always have one value share one code, as the standard allows. That makes a dump several times
   * smaller and faster, but some readers, such as vcd-parser, then see only the first of them.
   */
  readonly sharesCodes?: boolean;
  /** Cycles outside these, which are both included, are left out. */
  readonly firstCycle?: number;
  readonly lastCycle?: number;
  /** The dump ends with the last cycle that fits. Bytes are counted before any compression. */
  readonly maxBytes?: number;
}

export interface VcdProgress {
  /** The latest cycle written, or -1. */
  readonly lastCycle: number;
  /** A cycle did not fit in `maxBytes`. */
  readonly full: boolean;
}

/**
 * Streams a design's signals to a file as plain IEEE 1364 VCD, in constant memory. Each instance, struct and dotted
 * group is a module, and a `clock` is added at the top. A name that ends
 * in `.gz` gives a compressed file.
 */
export class VcdWriter implements VcdProgress {
  /** The cells whose values make up a row, each in whole 32-bit words with the least significant first. */
  readonly cells: readonly CellId[];
  readonly #file: OutputFile;
  readonly #encoder: ChangeEncoder;
  readonly #bytes: Buffer;
  readonly #view: DataView;
  readonly #compresses: boolean;
  readonly #first: number;
  readonly #last: number;
  /** The bytes that the file may still take, the buffer's among them. */
  #room: number;
  #length = 0;
  #lastCycle = -1;
  #full = false;
  #closed = false;

  constructor(file: string, netlist: Netlist, options: VcdOptions = {}) {
    const { filter = () => true, views = [], firstCycle = 0, lastCycle = Infinity, maxBytes = Infinity } = options;
    const top = netlist.scopes[0].name;
    const all = netlist.signals.map((signal) => ({ signal, path: pathOf(netlist, signal) }));
    const chosen = all.filter(({ path }) => filter(path));
    const cellAt = (wanted: string): CellId => {
      const found = all.find(({ path }) => path === wanted);
      if (!found) throw new UserError(`no signal \`${wanted}\``);
      return sourceOf(netlist, found.signal.cell);
    };
    let clock = 'clock';
    while (chosen.some(({ path }) => path === clock)) clock += '_';

    const variables: Variable[] = [{ path: [top, clock], width: 1, isRegister: false, code: CLOCK_CODE }];
    const channels = new Map<string, Channel & { cells: readonly CellId[] }>();
    let nextCode = variables.length;
    const declare = (path: string, cells: readonly CellId[], isRegister: boolean): void => {
      const { width } = netlist.cells[cells[0]];
      const codes = [...(channels.get(cells.join())?.codes ?? [])];
      if (codes.length === 0 || !options.sharesCodes) codes.push(identifierCode(nextCode++));
      variables.push({ path: [top, ...path.split('.')], width, isRegister, code: codes[codes.length - 1] });
      channels.set(cells.join(), { width, codes, gated: cells.length > 1, cells });
    };
    for (const { signal, path } of chosen) declare(path, [sourceOf(netlist, signal.cell)], signal.kind === 'register');
    for (const { name, path, when } of views) declare(name, (when ? [path, when] : [path]).map(cellAt), false);

    [this.#first, this.#last, this.#room] = [firstCycle, lastCycle, maxBytes];
    this.#compresses = file.endsWith('.gz');
    this.cells = [...channels.values()].flatMap(({ cells }) => cells);
    this.#encoder = new ChangeEncoder([...channels.values()]);
    this.#bytes = Buffer.alloc(FLUSH_BYTES + this.#encoder.worstCase + TIMESTAMP_BYTES);
    this.#view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length);
    this.#file = new OutputFile(file);
    this.#output(Buffer.from(vcdHeader(variables)));
  }

  get lastCycle(): number {
    return this.#lastCycle;
  }

  get full(): boolean {
    return this.#full;
  }

  /** Adds a cycle. The first `count` entries of `changed` list, rising, the words that differ from the last row. */
  write(cycle: number, row: Uint32Array, changed: Uint32Array, count: number): void {
    if (this.#closed || this.#full || cycle < this.#first || cycle > this.#last) return;
    if (cycle <= this.#lastCycle)
      throw new UserError(`a waveform cannot go back from cycle ${this.#lastCycle} to ${cycle}`);
    const time = cycle * CYCLE_TIME;
    const before = this.#length;
    if (this.#lastCycle < 0) {
      const everything = new Uint32Array(this.#encoder.rowLength).map((_, i) => i);
      this.#text(`#${time}\n$dumpvars\n1${CLOCK_CODE}\n`);
      this.#length = this.#encoder.encode(this.#view, this.#length, row, everything, everything.length);
      this.#text('$end\n');
    } else {
      this.#text(`#${time}\n1${CLOCK_CODE}\n`);
      this.#length = this.#encoder.encode(this.#view, this.#length, row, changed, count);
    }
    this.#text(`#${time + CYCLE_TIME / 2}\n0${CLOCK_CODE}\n`);
    this.#full = this.#length + TIMESTAMP_BYTES > this.#room;
    if (this.#full) this.#length = before;
    else this.#lastCycle = cycle;
    if (this.#length >= FLUSH_BYTES) this.#flush();
  }

  /** Completes the file. After a failure to write, the file is already closed and this does nothing. */
  close(): void {
    if (this.#closed) return;
    this.#text(`#${(this.#lastCycle + 1) * CYCLE_TIME}\n`);
    this.#flush();
    this.#closed = true;
    this.#file.close();
  }

  #text(text: string): void {
    for (let i = 0; i < text.length; i++) this.#bytes[this.#length++] = text.charCodeAt(i);
  }

  #flush(): void {
    this.#output(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
  }

  #output(bytes: Uint8Array): void {
    try {
      this.#room -= bytes.length;
      // Each piece is a gzip member of its own, since Node has no streaming deflate that is also synchronous.
      this.#file.write(this.#compresses ? gzipSync(bytes, { level: 1 }) : bytes);
    } catch (error) {
      this.#closed = true;
      this.#file.close();
      throw error;
    }
  }
}
