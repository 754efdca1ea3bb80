import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { type Microcode } from '../../microcode/index.ts';
import type { CacheOptions } from '../tools/cache.ts';
import type { Image } from './engine.ts';
import { registerPaths } from './registers.ts';
import { BoardEngine, hostPaths } from './rtl/board-engine.ts';
import { boardNetlist } from './rtl/board-netlist.ts';
import { VerilatedBench, type VerilatedOptions } from './verilator/bench.ts';
import { buildWithVerilator } from './verilator/verilate.ts';

export interface VerilatorEngineOptions extends CacheOptions, VerilatedOptions {
  /** The standard routines by default. */
  readonly microcode?: Microcode;
}

/** The hardware's Verilog, under Verilator. */
export class VerilatorEngine extends BoardEngine<VerilatedBench> {
  static async start(
    parameters: SystemParameters,
    image: Image,
    { microcode, vcd, ...options }: VerilatorEngineOptions = {},
  ): Promise<VerilatorEngine> {
    const netlist = boardNetlist(parameters, microcode);
    // The host changes a memory only while the bus is idle and nothing retires, when no asynchronous read is in use.
    // So none need be in `write`, which would slow every cycle.
    const read = [...new Set([...hostPaths(parameters, netlist), ...registerPaths(parameters)])];
    const build = await buildWithVerilator(netlist, { ...options, read, trace: vcd !== undefined });
    const bench = new VerilatedBench(build, { vcd });
    try {
      return new VerilatorEngine(bench, parameters, image);
    } catch (error) {
      bench.close();
      throw error;
    }
  }

  override close(): void {
    this.bench.close();
  }
}
