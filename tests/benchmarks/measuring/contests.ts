/** The work on which our simulator races Verilator: programs on a processor, and designs that run by themselves. */
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { BoardEngine, hostPaths } from '../../../emulator/engines/rtl/board-engine.ts';
import type { VerilatedBench } from '../../../emulator/engines/verilator/bench.ts';
import { hashChains } from '../../../examples/hardware/hash-chains.ts';
import { radioLinks } from '../../../examples/hardware/radio-links.ts';
import { elaborate, type Netlist } from '../../../hdl/language/index.ts';
import { board } from '../../../hdl/processor/system/board.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { PACKAGE_FOLDER } from '../../../host/installation.ts';
import type { Options } from '../../../host/options/table.ts';
import { standardMicrocode } from '../../../microcode/index.ts';
import { COMMAND, DIST } from './processes.ts';
import { BRK_BYTES, driver, machineWith, type Workload, WORKLOADS } from './workloads.ts';

/** In tens of millions of cycles, roughly. */
export const LENGTH = Number(process.env.LENGTH ?? 4);

export interface Design {
  readonly name: string;
  make(): Netlist;
  /** What the host reaches inside it, and the signal at which a run stops. */
  readonly read: string[];
  readonly until?: string;
  contests(): Promise<Contest[]>;
}

export interface Contest {
  readonly name: string;
  /** Roughly. */
  readonly cycles: number;
  /** Sets Verilator going. Each call of the result runs some cycles, and the last gives what the two must agree on. */
  theirs(bench: VerilatedBench): (cycles: number) => unknown;
  /** Prepares a folder for our process, and gives Node's arguments, and the same result from the process's output. */
  ours(folder: string): Promise<{ args: string[]; result(output: string): unknown }>;
}

/** The `options` must be ones that shape the machine. */
export function processor(name: string, options: Options, workloads: Record<string, () => Promise<Workload>>): Design {
  const machine = machineWith(options);
  const make = (): Netlist => elaborate(board(machine, standardMicrocode()));
  const flags = Object.entries(options).map(
    ([key, value]) => `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}=${value}`,
  );
  const contestOf = (title: string, workload: Workload): Contest => ({
    name: title,
    cycles: LENGTH * 1e7,
    theirs(bench) {
      const engine = new BoardEngine(bench, machine, workload.image);
      const run = driver(engine, workload);
      return (cycles) => {
        const output = run(cycles);
        return output === undefined
          ? undefined
          : { output, cycles: bench.cycle, instructions: engine.counters().instructions };
      };
    },
    async ours(folder) {
      const file = basename(workload.image.file);
      writeFileSync(join(folder, file), workload.elf);
      const heap = workload.image.labels.length > 0 ? [] : [`--heap=${BRK_BYTES}`];
      return {
        args: [COMMAND, 'run', file, '--stats=stats.json', ...heap, ...flags, '--', ...workload.args],
        result: (output) => ({ output, ...JSON.parse(readFileSync(join(folder, 'stats.json'), 'utf8')).wholeRun }),
      };
    },
  });
  return {
    name,
    make,
    get read() {
      return hostPaths(machine, make());
    },
    until: SIGNALS.stopped,
    contests: () => Promise.all(Object.entries(workloads).map(async ([title, load]) => contestOf(title, await load()))),
  };
}

export const PROCESSOR = processor(
  'processor',
  {},
  Object.fromEntries(Object.entries(WORKLOADS).map(([name, make]) => [name, () => make(LENGTH)])),
);

/** Our process is a user's script, which elaborates `expression`, from a module of examples/hardware, and clocks it. */
function freeRunning(name: string, make: () => Netlist, module: string, expression: string, cycles: number): Design {
  const script = `
    import { TestBench } from './emulator/simulator/index.ts';
    import { elaborate } from './hdl/language/index.ts';
    import * as design from './examples/hardware/${module}.ts';
    const bench = new TestBench(elaborate(design.${expression}));
    bench.step(${cycles});
    process.stdout.write(String(bench.peekBits('checksum')));`;
  const contest: Contest = {
    name,
    cycles,
    theirs: (bench) => (span) => {
      bench.step(Math.min(span, cycles - bench.cycle));
      return bench.cycle < cycles ? undefined : String(bench.peekBits('checksum'));
    },
    async ours(folder) {
      const outfile = join(folder, 'script.mjs');
      await build({
        stdin: { contents: script, resolveDir: PACKAGE_FOLDER },
        outfile,
        bundle: true,
        format: 'esm',
        plugins: [
          {
            name: 'the built package',
            setup: ({ onResolve }) =>
              onResolve({ filter: /index\.ts$/ }, ({ path }) => ({
                path: join(DIST, path.replace(/^[./]+/, '').replace(/ts$/, 'js')),
                external: true,
              })),
          },
        ],
      });
      return { args: [outfile], result: (output) => output };
    },
  };
  return { name, make, read: [], contests: async () => [contest] };
}

export const SHA_256 = freeRunning(
  'SHA-256',
  () => elaborate(hashChains()),
  'hash-chains',
  'hashChains()',
  LENGTH * 1e7,
);
export const RADIO = freeRunning('radio links', () => elaborate(radioLinks), 'radio-links', 'radioLinks', LENGTH * 1e6);
