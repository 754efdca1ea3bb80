import { VerilatorEngine } from '../../../emulator/engines/verilator.ts';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { SystemCalls } from '../../../emulator/process/system-calls.ts';
import { execute } from '../../../host/run/execute.ts';
import { layOutProgram } from '../../../host/program/image.ts';
import { configure, systemParameters } from '../../../host/options/config.ts';
import type { Options } from '../../../host/options/table.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { Regions } from '../../../host/run/region.ts';

/** Builds the board's Verilog with `--trace` and loads a program. `finish` runs it, as `flophouse run` would. */
export async function tracedByVerilator(
  { file, bytes }: { file: string; bytes: Uint8Array },
  options: Options,
  vcd: string,
) {
  const program = executableProgram(file, bytes);
  const config = configure(options, program);
  const { image, memoryBytes, heap } = layOutProgram(program, config.heap, []);
  const engine = await VerilatorEngine.start(systemParameters(config, memoryBytes), image, { vcd });
  const streams = new CapturedStreams();
  const system = new SystemCalls({ memory: engine.memory, streams, heap });
  return {
    netlist: engine.bench.build.netlist,
    async finish() {
      try {
        await execute({
          engine,
          system,
          regions: new Regions(engine),
          streams,
          maxCycles: config.maxCycles ?? Infinity,
        });
      } finally {
        engine.close();
      }
    },
  };
}
