import { UserError } from '../../hdl/errors/user-error.ts';
import { exposeMemories } from '../../hdl/language/netlist/expose-memories.ts';
import type { Assertion, CellId, Netlist } from '../../hdl/language/netlist/netlist.ts';
import { instanceName } from '../../hdl/language/netlist/paths.ts';
import { sourceOf } from '../../hdl/language/netlist/sources.ts';
import type { VcdProgress } from '../../waveforms/vcd/writer.ts';
import { compiledBackend, listStepper } from './compiler/compiled-backend.ts';
import type { Sampling } from './compiler/modes/stepper.ts';
import { type Condition, withCondition } from './conditions.ts';
import { Directory } from './directory.ts';
import type { Backend, Stepper } from './backend.ts';
import { plainBackend } from './evaluator.ts';
import { derived } from './fingerprint.ts';
import { decodeScalar, encodeScalar, type Format, type HostValue } from './host-values.ts';
import { COUNTER_BITS, inReset, instrument, type Instrumented } from './instrumented.ts';
import { MemoryView } from './memory-view.ts';
import { type LineReader, printRecorder } from './printer.ts';
import { Recorder } from './recorder.ts';
import { FAILED, type Pages, Storage, TICK } from './storage.ts';
import { openDump, type TraceOptions } from './tracing/dump.ts';

/** Long enough to hide the cost of a call, short enough that V8 soon swaps in its optimised code. */
const BATCH_CYCLES = 4096;

export interface BenchOptions {
  /** `compiled` runs WebAssembly; `plain` is the slow reference. */
  readonly engine?: 'compiled' | 'plain';
  /** The elements of writable memories up to this depth are signals too, as in `registers.at3`. The default is 32. */
  readonly exposedDepth?: number;
  /** How soon the compiled engine specialises its code to what the design usually does. It never changes a result. */
  readonly sampling?: Sampling;
  /** Any name for what the design will be doing. Modes are saved under it, for when a design has several kinds of work. */
  readonly workload?: string;
  /** Takes the lines of the design's `print`s. The default writes them to standard output. */
  readonly print?: LineReader;
}

/** How often a `cover` of one instance has held. */
export interface Coverage {
  readonly message: string;
  readonly instance: string;
  readonly location: string;
  readonly cycles: number;
}

/** A recording or trace in progress. Closing it twice is harmless. */
export interface Recording {
  close(): void;
}

export interface Snapshot {
  readonly cycle: number;
  readonly pages: Pages;
  /** The indices of the memories that it leaves out. */
  readonly except: readonly number[];
}

interface Watch {
  readonly condition: Condition;
  readonly cell: CellId;
  readonly onHigh: () => void;
}

const noSteppers = (): Map<CellId | undefined, Stepper>[] => [new Map(), new Map()];

/** An `assert` or `assume` of the design did not hold. The bench has clocked the failing cycle and no more. */
export class AssertionFailure extends UserError {
  override name = 'AssertionFailure';
  readonly assertion: Assertion;
  readonly cycle: number;

  constructor(netlist: Netlist, assertion: Assertion, cycle: number) {
    const { kind, scope, location, message } = assertion;
    const what = kind === 'assume' ? 'assumption' : 'assertion';
    super(`${location}: ${what} failed in \`${instanceName(netlist, scope)}\` in cycle ${cycle}: ${message}`);
    this.assertion = assertion;
    this.cycle = cycle;
  }
}

/** A running design, just out of reset. A path names a signal from the top component down: `core.decode.pc`. */
export class TestBench {
  #netlist: Instrumented;
  /** The number of the present cycle, which is the count of clock edges so far. Exact up to 2^53. */
  cycle = 0;
  readonly #backend: Backend;
  readonly #storage: Storage;
  readonly #directory: Directory;
  readonly #samplers = new Map<CellId, () => void>();
  /** By the condition at which they stop: those for when reset is low, and those for when it is high. */
  #steppers = noSteppers();
  readonly #resetSlot: number;
  readonly #conditions = new Map<string, CellId>();
  #recorders: readonly Recorder[] = [];
  #muted: readonly Recorder[] = [];
  #watches: readonly Watch[] = [];
  /** The condition of the latest `run`. `step` reuses that code with the stop turned off, which saves a compilation. */
  #until?: CellId;

  constructor(netlist: Netlist, options: BenchOptions = {}) {
    const { engine = 'compiled', exposedDepth = 32, sampling, workload, print = (line) => console.log(line) } = options;
    this.#netlist = derived(instrument(exposeMemories(netlist, exposedDepth)), netlist, `exposed to ${exposedDepth}`);
    this.#backend = engine === 'plain' ? plainBackend : compiledBackend(sampling, workload);
    this.#storage = new Storage(this.netlist);
    this.#directory = new Directory(this.netlist);
    this.#resetSlot = this.#storage.slots.get(this.#netlist.reset.cell)!;
    if (netlist.prints.length > 0) this.#attach(printRecorder(this.#netlist, this.#storage, print));
  }

  get netlist(): Netlist {
    return this.#netlist;
  }

  /** Holds an input of the top component at `value`, or presets a register. An object or array sets several. */
  poke(path: string, value: HostValue): void {
    if (typeof value === 'object') {
      for (const [field, inner] of Object.entries(value)) this.poke(`${path}.${field}`, inner);
      return;
    }
    const { cell, format } = this.#find(path);
    const slot = this.#storage.slots.get(cell);
    if (slot === undefined) {
      throw new UserError(`\`${path}\` is driven by the design; poke a register or an input of the top component`);
    }
    this.#storage.write(slot, format.width, encodeScalar(path, format, value));
  }

  /** The present value of a signal of up to 53 bits. */
  peek(path: string): number {
    return this.probe(path)();
  }

  /** The present bits of a signal of any width, as an unsigned integer. */
  peekBits(path: string): bigint {
    const { cell, format } = this.#find(path);
    const [address, refresh] = this.#locate(cell);
    refresh();
    return this.#storage.read(address, format.width);
  }

  /** As `peek`, but an enumeration gives its member's name, a group an object or array, and a wide value a bigint. */
  peekValue(path: string): HostValue {
    const fields = this.#directory.fields(path);
    if (fields.length === 0) return decodeScalar(this.#find(path).format, this.peekBits(path));
    const values = fields.map((field) => this.peekValue(`${path}.${field}`));
    const isArray = fields.every((field, i) => field === String(i));
    return isArray ? values : Object.fromEntries(fields.map((field, i) => [field, values[i]]));
  }

  /** `peek` with the look-up done once. A call computes just the logic that feeds the signal. */
  probe(path: string): () => number {
    const { cell, format } = this.#find(path);
    const { width, signed } = format;
    if (width > 53) throw new UserError(`\`${path}\` has ${width} bits, too many for a number; use peekBits`);
    const [address, refresh] = this.#locate(cell);
    const { words } = this.#storage;
    const firstNegative = signed ? 2 ** (width - 1) : Infinity;
    return () => {
      refresh();
      const bits = width > 32 ? words[address] + words[address + 1] * 2 ** 32 : words[address];
      return bits < firstNegative ? bits : bits - 2 * firstNegative;
    };
  }

  memory(path: string): MemoryView {
    const index = this.#directory.memory(path);
    return new MemoryView(this.netlist.memories[index], this.#storage, this.#storage.bases[index]);
  }

  /** Clocks the design `cycles` times. */
  step(cycles = 1): void {
    this.#advance(cycles, 0);
  }

  /**
   * Clocks the design with its input `reset` high. Registers take their reset values, memories and `readSync` ports
   * hold, and nothing is asserted, covered or printed.
   */
  reset(cycles = 1): void {
    const { path } = this.#netlist.reset;
    this.poke(path, 1);
    try {
      this.step(cycles);
    } finally {
      this.poke(path, 0);
    }
  }

  /** The design's covers, with the cycles so far in which each has held. */
  coverage(): Coverage[] {
    const { covers, counters } = this.#netlist;
    return covers.map(({ message, scope, location }, i) => {
      const cycles = Number(this.#storage.read(this.#storage.slots.get(counters[i])!, COUNTER_BITS));
      return { message, instance: instanceName(this.netlist, scope), location, cycles };
    });
  }

  /**
   * Clocks the design until the one-bit signal `until` is high, and returns true with that cycle not yet clocked; or
   * returns false after `maxCycles` clock edges.
   */
  run(maxCycles: number, until: string): boolean {
    const cell = this.#directory.condition(until);
    const watches = this.#watches;
    this.#until = watches.length > 0 ? this.#cellOf({ any: [until, ...watches.map((each) => each.condition)] }) : cell;
    const end = this.cycle + maxCycles;
    for (let left = maxCycles; this.#advance(left, 1); left = end - this.cycle) {
      if (watches.length === 0 || this.#isHigh(cell)) return true;
      for (const watch of watches) if (this.#isHigh(watch.cell)) watch.onHigh();
      this.step();
    }
    return false;
  }

  /** Has `run` call `onHigh` before it clocks a cycle in which `condition` holds. All earlier rows have arrived. */
  watch(condition: Condition, onHigh: () => void): Recording {
    const watch = { condition, cell: this.#cellOf(condition), onHigh };
    this.#watches = [...this.#watches, watch];
    return { close: () => void (this.#watches = this.#watches.filter((other) => other !== watch)) };
  }

  /**
   * Calls `onRow` for every cycle clocked from now on, or for those in which `when` holds. The row holds the unsigned
   * value of each path, a word for each 32 bits with the least significant first, and is valid only during the call.
   * Rows arrive in batches, all before `step` or `run` returns, so the design may be ahead of the row.
   */
  record(paths: readonly string[], onRow: (row: Uint32Array, cycle: number) => void, when?: Condition): Recording {
    const cells = paths.map((path) => this.#directory.signal(path).cell);
    const tap = { cells, when: when === undefined ? undefined : this.#cellOf(when) };
    return this.#attach(new Recorder(this.netlist, this.#storage, tap, onRow));
  }

  /** Writes every cycle clocked from now on to a `.vcd`, `.vcd.gz` or `.fst`, which is complete once the trace is closed. */
  trace(file: string, options?: TraceOptions): Recording & { readonly progress: VcdProgress } {
    const { vcd, close } = openDump(file, this.netlist, this.cycle, options);
    try {
      const recorder = new Recorder(this.netlist, this.#storage, { cells: vcd.cells }, (row, cycle) =>
        vcd.write(cycle, row),
      );
      return { ...this.#attach(recorder, close), progress: vcd };
    } catch (error) {
      vcd.close();
      throw error;
    }
  }

  /**
   * A copy of the inputs, registers, memories and cycle count. It holds only the pages that are not all zero. Restoring
   * it will leave the memories in `without` as they are.
   */
  snapshot(without: readonly string[] = []): Snapshot {
    const except = without.map((path) => this.#directory.memory(path));
    return { cycle: this.cycle, pages: this.#storage.save(except), except };
  }

  /** Goes back to a snapshot of any bench of the same netlist, whichever its engine. */
  restore({ cycle, pages, except }: Snapshot): void {
    this.#storage.load(pages, except);
    this.cycle = cycle;
  }

  /** Calls `repeat`, which clocks old cycles again. Only the recordings that it opens itself hear of them. */
  replay(repeat: () => void): void {
    this.#muted = this.#recorders;
    try {
      repeat();
    } finally {
      this.#muted = [];
    }
  }

  /** What the compiled engine runs for this design, in WebAssembly's text format with the names of signals. */
  listing(): string {
    return listStepper(this.netlist, this.#storage, { until: this.#until, taps: this.#recorders });
  }

  #find(path: string): { cell: CellId; format: Format } {
    const { cell, signed, enumeration } = this.#directory.signal(path);
    return { cell, format: { width: this.netlist.cells[cell].width, signed, enumeration } };
  }

  #cellOf(condition: Condition): CellId {
    const key = JSON.stringify(condition, (_, value) => (typeof value === 'bigint' ? String(value) : value));
    if (!this.#conditions.has(key)) {
      const [netlist, cell] = withCondition(this.#netlist, this.#directory, condition);
      this.#netlist = derived(netlist, this.#netlist, `with ${key}`);
      this.#conditions.set(key, cell);
    }
    return this.#conditions.get(key)!;
  }

  #isHigh(cell: CellId): boolean {
    const [address, refresh] = this.#locate(cell);
    refresh();
    return this.#storage.words[address] !== 0;
  }

  /** Where a cell's value can be read, after calling the function. */
  #locate(cell: CellId): [number, () => void] {
    const source = sourceOf(this.netlist, cell);
    const slot = this.#storage.slots.get(source);
    if (slot !== undefined) return [slot, () => {}];
    const sampler = this.#samplers.get(source) ?? this.#backend.sampler(this.netlist, this.#storage, source);
    this.#samplers.set(source, sampler);
    return [this.#storage.sample, sampler];
  }

  #attach(recorder: Recorder, onClose?: () => void): Recording {
    this.#recorders = [...this.#recorders, recorder];
    this.#steppers = noSteppers();
    return {
      close: () => {
        if (!this.#recorders.includes(recorder)) return;
        this.#recorders = this.#recorders.filter((other) => other !== recorder);
        this.#steppers = noSteppers();
        recorder.clear();
        this.#storage.releaseBuffer(recorder.buffer);
        onClose?.();
      },
    };
  }

  #advance(cycles: number, stops: 0 | 1): boolean {
    if (!(cycles >= 0) || Math.floor(cycles) !== cycles) throw new UserError(`cannot run for ${cycles} cycles`);
    for (let left = cycles; left > 0;) {
      const batch = this.#recorders.reduce(
        (most, { capacity }) => Math.min(most, capacity),
        Math.min(left, BATCH_CYCLES),
      );
      const done = this.#runBatch(batch, stops);
      if (done < batch) return true;
      left -= done;
    }
    return false;
  }

  #runBatch(cycles: number, stops: 0 | 1): number {
    const { words } = this.#storage;
    const taps = this.#recorders;
    const resets = words[this.#resetSlot];
    let stepper = this.#steppers[resets].get(this.#until);
    if (!stepper) {
      const netlist = resets ? derived(inReset(this.netlist), this.netlist, 'in reset') : this.netlist;
      stepper = this.#backend.stepper(netlist, this.#storage, { until: this.#until, taps });
      this.#steppers[resets].set(this.#until, stepper);
    }
    words[TICK] = words[FAILED] = 0;
    for (const recorder of taps) recorder.clear();
    const done = stepper(cycles, stops);
    this.cycle += done;
    // A reader that throws, as lockstep does at a difference, must not cost the others their rows.
    const failures: unknown[] = [];
    for (const recorder of taps) {
      try {
        if (!this.#muted.includes(recorder)) recorder.drain(this.cycle - done);
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
    if (words[FAILED])
      throw new AssertionFailure(this.netlist, this.netlist.assertions[words[FAILED] - 1], this.cycle - 1);
    return done;
  }
}
