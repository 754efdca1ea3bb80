import { resolve } from 'node:path';
import { UserError } from '../../../hdl/errors/user-error.ts';
import type { Netlist } from '../../../hdl/language/index.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { OutputFile } from '../../../waveforms/vcd/output-file.ts';
import { Directory } from '../../simulator/directory.ts';
import { encodeScalar } from '../../simulator/host-values.ts';
import { AssertionFailure } from '../../simulator/test-bench.ts';
import type { BoardSimulation, Words } from '../rtl/simulation.ts';
import type { VerilatorBuild } from './verilate.ts';
import { Connection } from './connection.ts';
import { RemoteWords } from './remote-words.ts';

/** The simulation notices that we have gone only between requests. */
const BATCH_CYCLES = 1 << 20;

export interface VerilatedOptions {
  /** Verilator writes every signal to this file, once a cycle. The build needs `trace`. */
  readonly vcd?: string;
}

/** A design running under Verilator, in a process of its own. The methods are those of `TestBench`. Close it. */
export class VerilatedBench implements BoardSimulation {
  readonly build: VerilatorBuild;
  cycle = 0;
  readonly #directory: Directory;
  readonly #connection: Connection;
  readonly #remotes = new Map<string, RemoteWords>();

  constructor(build: VerilatorBuild, { vcd }: VerilatedOptions = {}) {
    if (vcd !== undefined) {
      if (!build.traces) throw new UserError(`cannot write ${vcd}: the design was built without \`trace\``);
      // Verilator says nothing when it cannot open its file.
      new OutputFile(vcd).close();
    }
    const { netlist } = (this.build = build);
    this.#directory = new Directory(netlist);
    this.#connection = new Connection(build.executable, vcd === undefined ? [] : [resolve(vcd)]);
    for (const signal of netlist.signals) {
      const cell = netlist.cells[signal.cell];
      if (cell.op === 'input' && signal.kind === 'input') this.poke(pathOf(netlist, signal), cell.initial);
    }
  }

  get netlist(): Netlist {
    return this.build.netlist;
  }

  poke(path: string, value: number | bigint): void {
    const { cell, signed } = this.#directory.signal(path);
    const { op, width } = this.netlist.cells[cell];
    if (op !== 'input') throw new UserError(`\`${path}\` is driven by the design; poke an input of the top component`);
    const bits = encodeScalar(path, { width, signed }, value);
    const words = this.#remote(path, width);
    for (let i = 0; 32 * i < width; i++) words.set(i, Number(BigInt.asUintN(32, bits >> BigInt(32 * i))));
  }

  peek(path: string): number {
    const { cell, signed } = this.#directory.signal(path);
    const { width } = this.netlist.cells[cell];
    if (width > 53) throw new UserError(`\`${path}\` has ${width} bits, too many for a number; use peekBits`);
    const bits = this.peekBits(path);
    return Number(signed ? BigInt.asIntN(width, bits) : bits);
  }

  peekBits(path: string): bigint {
    const { width } = this.netlist.cells[this.#directory.signal(path).cell];
    const words = this.#remote(path, width);
    this.#release();
    let bits = 0n;
    for (let i = 0; 32 * i < width; i++) bits |= BigInt(words.get(i)) << BigInt(32 * i);
    return bits;
  }

  /** Unless the build has the memory in `write`, an asynchronous read sees a change only after the next edge. */
  memory(path: string): { readonly words: Words } {
    const { width, depth } = this.netlist.memories[this.#directory.memory(path)];
    const remote = this.#remote(path, width, depth);
    const words = new Proxy<Words>(
      {},
      {
        get: (_, index) => remote.get(Number(index)),
        set: (_, index, word) => (remote.set(Number(index), word), true),
      },
    );
    return { words };
  }

  step(cycles = 1): void {
    this.#advance(cycles);
  }

  run(maxCycles: number, until: string): boolean {
    this.#directory.condition(until);
    return this.#advance(maxCycles, this.#placeOf(until));
  }

  /** Completes the VCD file and ends the process. */
  close(): void {
    this.#connection.close();
  }

  #advance(cycles: number, until?: number): boolean {
    if (!(cycles >= 0) || Math.floor(cycles) !== cycles) throw new UserError(`cannot run for ${cycles} cycles`);
    this.#release();
    for (let left = cycles; left > 0; left -= BATCH_CYCLES) {
      const batch = Math.min(left, BATCH_CYCLES);
      const { cycles: done, failed } = this.#connection.clock(batch, until);
      this.cycle += done;
      if (failed) throw this.#failure();
      if (done < batch) return true;
    }
    return false;
  }

  #failure(): UserError {
    const { netlist } = this.build;
    const said = this.#connection.messages();
    const assertion = netlist.assertions.find((_, i) => said.includes(`#${i}: `));
    return assertion ? new AssertionFailure(netlist, assertion, this.cycle - 1) : new UserError(said.trim());
  }

  #release(): void {
    for (const remote of this.#remotes.values()) remote.release();
  }

  #placeOf(path: string): number {
    const place = this.build.paths.indexOf(path);
    if (place < 0) throw new UserError(`\`${path}\` is out of reach; name it in \`read\` when building with Verilator`);
    return place;
  }

  #remote(path: string, width: number, depth?: number): RemoteWords {
    const remote = this.#remotes.get(path) ?? new RemoteWords(this.#connection, this.#placeOf(path), width, depth);
    this.#remotes.set(path, remote);
    return remote;
  }
}
