/** Runs a program on the model with an observer, for counts that the statistics do not have. */
import type { Observer } from '../../emulator/engines/isa.ts';
import { CapturedStreams } from '../../emulator/process/streams.ts';
import { SystemCalls } from '../../emulator/process/system-calls.ts';
import { compile } from '../program/compile-source.ts';
import { START_ENGINE } from '../run/engines.ts';
import { execute } from '../run/execute.ts';
import { layOutProgram } from '../program/image.ts';
import { configure, systemParameters } from '../options/config.ts';
import type { Settings } from '../options/table.ts';
import { executableProgram, type ExecutableProgram } from '../program/program.ts';
import { Regions } from '../run/region.ts';
import { StudyFailure, type Laboratory } from './laboratory.ts';
import type { Program } from './programs.ts';

export async function watch<Watcher extends Observer>(
  { options: { signal } }: Laboratory,
  source: Program,
  settings: Settings,
  watcherFor: (program: ExecutableProgram) => Watcher,
): Promise<Watcher> {
  const config = configure({ ...settings, engine: 'isa' });
  const program = executableProgram(source.file, (await compile(source, config)).elf);
  const watcher = watcherFor(program);
  const { image, memoryBytes, heap } = layOutProgram(program, config.heap, []);
  const parameters = systemParameters(config, memoryBytes);
  const engine = await START_ENGINE.isa({ parameters, image, microcode: null, observers: [watcher] });
  const streams = new CapturedStreams();
  const system = new SystemCalls({ memory: engine.memory, streams, heap });
  const end = await execute({ engine, system, regions: new Regions(engine), streams, signal, maxCycles: Infinity });
  signal?.throwIfAborted();
  if (end.status !== 0) throw new StudyFailure(`${source.file}: ${end.message ?? streams.stderr.toString().trim()}`);
  return watcher;
}

export function addressOf({ file, executable }: ExecutableProgram, procedure: string): number {
  const symbol = executable.symbols.find(({ name }) => name === procedure);
  if (!symbol) throw new StudyFailure(`${file} no longer has \`${procedure}\`, which a study watches`);
  return symbol.address;
}
