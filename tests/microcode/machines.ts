/** Runs Scheme on an engine that a test has made for itself. */
import type { Engine } from '../../emulator/engines/engine.ts';
import { CapturedStreams } from '../../emulator/process/streams.ts';
import { SystemCalls } from '../../emulator/process/system-calls.ts';
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { MEMORY_MAP } from '../../hdl/processor/architecture/memory-map.ts';
import { configure, systemParameters } from '../../host/options/config.ts';
import type { Settings } from '../../host/options/table.ts';
import { compile } from '../../host/program/compile-source.ts';
import { layOutProgram } from '../../host/program/image.ts';
import { executableProgram } from '../../host/program/program.ts';
import { execute } from '../../host/run/execute.ts';
import { Regions } from '../../host/run/region.ts';

/** The heap starts full of `garbage`, which shows up wherever the runtime leaves a word unwritten and then reads it. */
export async function prepare(text: string, settings: Settings, garbage = 0) {
  const config = configure(settings);
  const program = executableProgram('test.scm', (await compile({ file: 'test.scm', text }, config)).elf);
  const { image, memoryBytes, heap } = layOutProgram(program, config.heap, []);
  const segments = image.segments.map((segment) => {
    if (segment.address !== MEMORY_MAP.heap || garbage === 0) return segment;
    return { ...segment, bytes: Buffer.alloc(segment.size, hexWord(garbage), 'hex') };
  });
  return {
    info: program.info!,
    parameters: systemParameters(config, memoryBytes),
    image: { ...image, segments },
    heap,
  };
}

/** What the program prints. It must end well. */
export async function runOn(engine: Engine, { heap }: Awaited<ReturnType<typeof prepare>>) {
  const streams = new CapturedStreams();
  const system = new SystemCalls({ memory: engine.memory, streams, heap });
  const end = await execute({ engine, system, regions: new Regions(engine), streams, maxCycles: 1e8 });
  if (end.status !== 0) throw new Error(end.message ?? streams.stderr.toString());
  return streams.stdout.toString();
}
