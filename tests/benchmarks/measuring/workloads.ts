/** The programs on which the engines are timed. All run on one machine, so that Verilator builds it once. */
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Engine, Image } from '../../../emulator/engines/engine.ts';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { SystemCalls, type SystemOptions } from '../../../emulator/process/system-calls.ts';
import { describeStop } from '../../../emulator/model/stop.ts';
import { scratchFolder } from '../../../emulator/tools/cache.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { build } from '../../../host/program/compile-source.ts';
import { layOutProgram } from '../../../host/program/image.ts';
import { configure, systemParameters } from '../../../host/options/config.ts';
import type { CompilerOptions, Options } from '../../../host/options/table.ts';
import { executableProgram } from '../../../host/program/program.ts';

export const machineWith = (options: Options): SystemParameters => systemParameters(configure(options), 0x1100_0000);

export const MACHINE = machineWith({});

/** The heap of a program that is not Scheme. */
export const BRK_BYTES = 1 << 20;

export interface Workload {
  /** The executable, and the arguments that it is given. */
  readonly elf: Uint8Array;
  readonly args: readonly string[];
  readonly image: Image;
  readonly heap: SystemOptions['heap'];
}

/** Each takes roughly `length` times ten million cycles. */
export const WORKLOADS: Readonly<Record<string, (length: number, options?: CompilerOptions) => Promise<Workload>>> = {
  calls: (length) => scheme('benchmarks/calls', 8 * length),
  evictions: (length, options) => scheme('benchmarks/lists', 5 * length, options),
  continuations: (length, options) => scheme('continuations/ctak', length, options),
  collection: (length) => scheme('benchmarks/lists', 5 * length, { alloc: 'heap', heap: 192 << 10 }),
  'C kernels': async (length) => loaded('kernels', gcc('kernels.c'), [String(8 * length)]),
};

/** One of the examples, with its measured part repeated. */
export function repeated(name: string, times: number): { file: string; text: string } {
  const repeating = `(define-syntax measured (syntax-rules () ((_ e) (do ((n ${times} (- n 1))) ((= n 1) e) e))))`;
  const text = readFileSync(new URL(`../../../examples/${name}.scm`, import.meta.url), 'utf8');
  return { file: name, text: repeating + text };
}

async function scheme(name: string, times: number, options?: CompilerOptions): Promise<Workload> {
  return loaded(name, (await build(repeated(name, times), options)).elf);
}

function gcc(name: string): Uint8Array {
  const folder = scratchFolder();
  try {
    const [source, output] = [
      fileURLToPath(new URL(`../../../examples/c/${name}`, import.meta.url)),
      join(folder, 'a'),
    ];
    const flags = '-mcpu=405 -O2 -msoft-float -ffreestanding -nostdlib -static -fno-pic -no-pie'.split(' ');
    execFileSync('powerpc-linux-gnu-gcc', [...flags, source, '-lgcc', '-o', output]);
    return readFileSync(output);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function loaded(name: string, elf: Uint8Array, args: readonly string[] = []): Workload {
  const { image, heap } = layOutProgram(executableProgram(name, elf), BRK_BYTES, args);
  // Every workload runs on one machine, which has no guard.
  return { elf, args, image: { ...image, pages: undefined }, heap };
}

/** A function that runs the engine for about `span` more, and gives the program's output once it has exited. */
export function driver(engine: Engine, { heap }: Workload): (span: number) => string | undefined {
  const streams = new CapturedStreams();
  const system = new SystemCalls({ memory: engine.memory, streams, heap });
  return (span) => {
    for (const end = engine.time + span; engine.time < end;) {
      const stop = engine.run(end - engine.time);
      if (!stop) break;
      if (stop.reason !== 'system-call') throw new Error(describeStop(stop));
      const [number, ...args] = [0, 3, 4, 5, 6].map((register) => engine.register(register));
      const outcome = system.call(number, args, stop.pc);
      engine.finishSystemCall(outcome.kind === 'return' ? outcome : undefined);
      if (outcome.kind !== 'exit') continue;
      if (outcome.status !== 0) throw new Error(`the program exits with status ${outcome.status}: ${streams.stderr}`);
      return streams.stdout.toString();
    }
    return undefined;
  };
}
