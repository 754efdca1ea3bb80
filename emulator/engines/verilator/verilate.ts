import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { emitVerilog, verilatorConfig, type DriverAccess, type Netlist } from '../../../hdl/language/index.ts';
import { cached, type CacheOptions, type Entry } from '../../tools/cache.ts';
import { findTool, runTool, toolVersion } from '../../tools/outside-tools.ts';
import { HARNESS, harnessText, inputsOf, placesText } from './harness.ts';

/** Verilator at its fastest, which is the only fair way to compare it with our simulator. */
const VERILATOR_FLAGS = [
  ...['-O3', '--x-assign', 'fast', '--x-initial', 'fast', '--noassert'],
  ...['-CFLAGS', '-march=native', '-MAKEFLAGS', 'OPT_FAST=-O3', '-MAKEFLAGS', 'OPT_GLOBAL=-O3'],
] as const;

export interface VerilatorOptions extends DriverAccess, CacheOptions {
  /** Build with `--trace`, so that a simulation can write a VCD file. */
  readonly trace?: boolean;
  /** Builds in another way. `key` tells it from every other. */
  readonly method?: { readonly key: unknown; make(folder: string, verilate: Verilate): Promise<void> };
}

/** Runs Verilator and the C++ compiler with some more flags, and gives what they made. */
export type Verilate = (flags: readonly string[]) => Promise<VerilatorBuild>;

export interface VerilatorBuild {
  readonly netlist: Netlist;
  readonly executable: string;
  /** The inputs, signals and memories that the executable can reach, in the order in which it numbers them. */
  readonly paths: readonly string[];
  readonly traces: boolean;
  readonly version: string;
  /** The build came from the cache. */
  readonly reused: boolean;
  /** The wall time of Verilator and the C++ compiler together, when the build was made. */
  readonly seconds: number;
}

const EXECUTABLE = 'simulation';

/** Builds any design for `VerilatedBench`, which can reach its ports and whatever `read` and `write` name. */
export async function buildWithVerilator(netlist: Netlist, options: VerilatorOptions = {}): Promise<VerilatorBuild> {
  const { write = [], trace = false, method, signal, onProgress } = options;
  const version = await toolVersion('verilator');
  const compiler = await toolVersion('g++');
  const design = emitVerilog(withNumberedAssertions(netlist));
  const inputs = inputsOf(design).map(({ path }) => path);
  const wanted = new Set([...design.ports.map(({ path }) => path), ...(options.read ?? []), ...write]);
  const inner = [...wanted].filter((path) => !inputs.includes(path));
  const sources = {
    'access.vlt': verilatorConfig(design, { read: inner.filter((path) => !write.includes(path)), write }),
    'design.v': design.text + harnessText(design),
    'driver.cpp': readFileSync(new URL('driver.cpp', import.meta.url), 'utf8'),
  };
  const flags = [
    ...['--cc', '--exe', '--build', '--prefix', 'Vharness', '--top-module', HARNESS, '--Mdir', '.', '-o', EXECUTABLE],
    ...VERILATOR_FLAGS,
    ...(trace ? ['--trace'] : []),
    // A later Verilator's new warnings are no reason to refuse a run.
    '-Wno-fatal',
  ];
  const buildIn = ({ folder, reused, seconds }: Entry): VerilatorBuild => {
    const executable = join(folder, EXECUTABLE);
    return { netlist, executable, paths: [...inputs, ...inner], traces: trace, version, reused, seconds };
  };
  const entry = await cached(
    {
      kind: 'verilator',
      files: { ...sources, 'places.h': placesText(design, inner) },
      // Code for one processor may not run on another that shares the cache.
      key: [flags, version, compiler, cpus()[0]?.model, ...(method ? [method.key] : [])],
      products: [EXECUTABLE],
      async make(cwd) {
        findTool('make');
        onProgress?.(`building ${design.top} with Verilator; later runs will reuse the build`);
        const jobs = ['-j', String(availableParallelism())];
        const verilate: Verilate = async (more) => {
          await runTool('verilator', [...flags, ...more, ...jobs, ...Object.keys(sources)], { cwd, signal });
          return buildIn({ folder: cwd, reused: false, seconds: 0 });
        };
        await (method ? method.make(cwd, verilate) : verilate([]));
      },
    },
    options.cache,
  );
  return buildIn(entry);
}

/** A failure then says which it is, and the build does not depend on the working directory, as a location does. */
function withNumberedAssertions(netlist: Netlist): Netlist {
  const assertions = netlist.assertions.map((each, i) => ({ ...each, location: `#${i}` }));
  return { ...netlist, assertions, covers: [], prints: [] };
}
