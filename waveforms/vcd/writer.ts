import { gzipSync } from 'node:zlib';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { CellId, Netlist, Signal } from '../../hdl/language/netlist/netlist.ts';
import { pathOf } from '../../hdl/language/netlist/paths.ts';
import { sourceOf } from '../../hdl/language/netlist/sources.ts';
import { identifierCode, type Variable, vcdHeader } from './header.ts';
import { OutputFile } from './output-file.ts';

/** Cycle `n` begins with the rising edge at `n * CYCLE_TIME` nanoseconds. */
export const CYCLE_TIME = 10;

const FLUSH_BYTES = 1 << 18;
const TIMESTAMP_BYTES = 128;
const CLOCK_CODE = identifierCode(0);
const [RISING, FALLING] = [`1${CLOCK_CODE}\n`, `0${CLOCK_CODE}\n`];
const [HASH, ZERO, NEWLINE] = Buffer.from('#0\n');

/** One value in a row of words, and the codes of the variables that show it. */
export interface Channel {
  readonly width: number;
  readonly codes: readonly string[];
  /** One more word follows the value, and while that is zero the variables float. */
  readonly gated: boolean;
}

/** Turns rows into the lines of their changes. The simulator supplies it, as compiled code. */
export interface ChangeEncoder {
  readonly bytes: Uint8Array;
  /** Writes from `at` the channels that differ from the row before, or at first all of them. Gives the new end. */
  encode(row: Uint32Array, at: number): number;
}

/** The encoder's `bytes` must take `room` bytes, and the lines of any row after them. */
export type EncoderMaker = (channels: readonly Channel[], room: number) => ChangeEncoder;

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
 * group is a module, and a `clock` is added at the top. A name that ends in `.gz` gives a compressed file.
 */
export class VcdWriter implements VcdProgress {
  /** The cells whose values make up a row, each in whole 32-bit words with the least significant first. */
  readonly cells: readonly CellId[];
  readonly variables: readonly Variable[];
  readonly #file: OutputFile;
  readonly #encoder: ChangeEncoder;
  readonly #bytes: Uint8Array;
  readonly #compresses: boolean;
  readonly #first: number;
  readonly #last: number;
  /** The bytes that the file may still take, the buffer's among them. */
  #room: number;
  #length = 0;
  #lastCycle = -1;
  #full = false;
  #closed = false;

  constructor(file: string, netlist: Netlist, makeEncoder: EncoderMaker, options: VcdOptions = {}) {
    const { filter = () => true, views = [], firstCycle = 0, lastCycle = Infinity, maxBytes = Infinity } = options;
    const top = netlist.scopes[0].name;
    const all = netlist.signals.map((signal) => ({ signal, path: pathOf(netlist, signal) }));
    const chosen = all.filter(({ path }) => filter(path));
    const signalAt = (wanted: string): Signal => {
      const found = all.find(({ path }) => path === wanted);
      if (!found) throw new UserError(`no signal \`${wanted}\``);
      return found.signal;
    };
    let clock = 'clock';
    while (chosen.some(({ path }) => path === clock)) clock += '_';

    const variables: Variable[] = [{ path: [top, clock], name: clock, width: 1, isRegister: false, code: CLOCK_CODE }];
    const channels = new Map<string, Channel & { cells: readonly CellId[] }>();
    let nextCode = variables.length;
    const declare = (
      path: string,
      cells: readonly CellId[],
      { name, kind, enumeration }: Pick<Signal, 'name' | 'kind' | 'enumeration'>,
    ): void => {
      const { width } = netlist.cells[cells[0]];
      const codes = [...(channels.get(cells.join())?.codes ?? [])];
      if (codes.length === 0 || !options.sharesCodes) codes.push(identifierCode(nextCode++));
      const [isRegister, code] = [kind === 'register', codes[codes.length - 1]];
      variables.push({ path: [top, ...path.split('.')], name, width, enumeration, isRegister, code });
      channels.set(cells.join(), { width, codes, gated: cells.length > 1, cells });
    };
    for (const { signal, path } of chosen) declare(path, [sourceOf(netlist, signal.cell)], signal);
    for (const { name, path, when } of views) {
      const shown = (when ? [path, when] : [path]).map(signalAt);
      declare(
        name,
        shown.map(({ cell }) => sourceOf(netlist, cell)),
        { ...shown[0], name, kind: 'wire' },
      );
    }

    [this.#first, this.#last, this.#room] = [firstCycle, lastCycle, maxBytes];
    this.variables = variables;
    this.#compresses = file.endsWith('.gz');
    this.cells = [...channels.values()].flatMap(({ cells }) => cells);
    this.#encoder = makeEncoder([...channels.values()], FLUSH_BYTES + TIMESTAMP_BYTES);
    this.#bytes = this.#encoder.bytes;
    this.#file = new OutputFile(file);
    this.#output(Buffer.from(vcdHeader(variables)));
  }

  get lastCycle(): number {
    return this.#lastCycle;
  }

  get full(): boolean {
    return this.#full;
  }

  /** Adds a cycle, with the values of `cells` in it. */
  write(cycle: number, row: Uint32Array): void {
    if (this.#closed || this.#full || cycle < this.#first || cycle > this.#last) return;
    if (cycle <= this.#lastCycle)
      throw new UserError(`a waveform cannot go back from cycle ${this.#lastCycle} to ${cycle}`);
    const before = this.#length;
    const isFirst = this.#lastCycle < 0;
    this.#stamp(cycle, 0);
    if (isFirst) this.#text('$dumpvars\n');
    this.#text(RISING);
    this.#length = this.#encoder.encode(row, this.#length);
    if (isFirst) this.#text('$end\n');
    this.#stamp(cycle, CYCLE_TIME / 2);
    this.#text(FALLING);
    this.#full = this.#length + TIMESTAMP_BYTES > this.#room;
    if (this.#full) this.#length = before;
    else this.#lastCycle = cycle;
    if (this.#length >= FLUSH_BYTES) this.#flush();
  }

  /** Completes the file. After a failure to write, the file is already closed and this does nothing. */
  close(): void {
    if (this.#closed) return;
    this.#stamp(this.#lastCycle + 1, 0);
    this.#flush();
    this.#closed = true;
    this.#file.close();
  }

  /** Writes the digits one by one, since a string for each would keep the garbage collector busy. */
  #stamp(cycle: number, offset: number): void {
    let time = cycle * CYCLE_TIME + offset;
    const first = this.#length + 1;
    let end = first + 1;
    for (let power = 10; power <= time; power *= 10) end++;
    this.#bytes[this.#length] = HASH;
    for (let i = end - 1; i >= first; i--) {
      const rest = Math.floor(time / 10);
      this.#bytes[i] = ZERO + (time - 10 * rest);
      time = rest;
    }
    this.#bytes[end] = NEWLINE;
    this.#length = end + 1;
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
