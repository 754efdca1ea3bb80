import { UserError } from '../../hdl/errors/user-error.ts';
import type { CellId, Netlist } from '../../hdl/netlist/netlist.ts';
import { pathOf } from '../../hdl/netlist/paths.ts';
import { sourceOf } from '../../hdl/netlist/sources.ts';
import { ChangeEncoder } from './change-encoder.ts';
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
}

/**
 * Streams a design's signals to a file as plain IEEE 1364 VCD, in constant memory. Each instance, struct and dotted
 * group is a module, every variable has a code of its own, and a `clock` is added at the top.
 */
export class VcdWriter {
  /** The cells whose values make up a row, each in whole 32-bit words with the least significant first. */
  readonly cells: readonly CellId[];
  readonly #file: OutputFile;
  readonly #encoder: ChangeEncoder;
  readonly #bytes: Buffer;
  readonly #view: DataView;
  #length = 0;
  #lastCycle = -1;
  #closed = false;

  constructor(file: string, netlist: Netlist, { filter = () => true }: VcdOptions = {}) {
    const top = netlist.scopes[0].name;
    const chosen = netlist.signals
      .map((signal) => ({ signal, path: pathOf(netlist, signal) }))
      .filter(({ path }) => filter(path));
    let clock = 'clock';
    while (chosen.some(({ path }) => path === clock)) clock += '_';

    const variables: Variable[] = [{ path: [top, clock], width: 1, isRegister: false, code: CLOCK_CODE }];
    const channels = new Map<CellId, { width: number; codes: string[] }>();
    for (const { signal, path } of chosen) {
      const source = sourceOf(netlist, signal.cell);
      const { width } = netlist.cells[source];
      const code = identifierCode(variables.length);
      variables.push({ path: [top, ...path.split('.')], width, isRegister: signal.kind === 'register', code });
      channels.set(source, { width, codes: [...(channels.get(source)?.codes ?? []), code] });
    }

    this.cells = [...channels.keys()];
    this.#encoder = new ChangeEncoder([...channels.values()]);
    this.#bytes = Buffer.alloc(FLUSH_BYTES + this.#encoder.worstCase + TIMESTAMP_BYTES);
    this.#view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, this.#bytes.length);
    this.#file = new OutputFile(file);
    this.#output(Buffer.from(vcdHeader(variables)));
  }

  /** Adds a cycle. The first `count` entries of `changed` list, rising, the words that differ from the last row. */
  write(cycle: number, row: Uint32Array, changed: Uint32Array, count: number): void {
    if (this.#closed) return;
    if (cycle <= this.#lastCycle)
      throw new UserError(`a waveform cannot go back from cycle ${this.#lastCycle} to ${cycle}`);
    const time = cycle * CYCLE_TIME;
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
    this.#lastCycle = cycle;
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
      this.#file.write(bytes);
    } catch (error) {
      this.#closed = true;
      this.#file.close();
      throw error;
    }
  }
}
