/** All that comes before an engine starts: the options are checked, and the program is compiled and laid out. */
import { TroChecker } from '../../emulator/observers/tro-checker.ts';
import { addedInstructions } from '../../hdl/processor/parts/part.ts';
import { configure, systemParameters, type Config } from '../options/config.ts';
import { loadMachine, type MachineModule } from '../options/machine.ts';
import { OPTIONS, type Options } from '../options/table.ts';
import { checkOptions } from '../options/text.ts';
import { checkOutputs } from '../output/files.ts';
import { compile } from '../program/compile-source.ts';
import { layOutProgram, type Layout } from '../program/image.ts';
import { executableProgram, readProgram, type ExecutableProgram, type Program } from '../program/program.ts';
import { ENTRY_TABLE } from '../scheme/compiler/runtime-words.ts';
import { moduleFiles } from '../source/module-files.ts';
import type { Source } from '../source/sources.ts';
import type { Machine } from './engines.ts';
import type { Instrument, Instrumentation } from './instruments.ts';

interface Prepared<Findings> {
  readonly program: ExecutableProgram;
  readonly config: Config;
  readonly instruments: readonly Instrument<Findings>[];
  readonly layout: Layout;
  readonly machine: Machine;
  /** Those that have gone into it so far. */
  readonly files: Set<string>;
}

export async function prepare<Findings>(
  source: Source,
  { args = [], ...options }: Options & { readonly args?: readonly string[] },
  onWarning: (message: string) => void,
  instrumentation?: Instrumentation<Findings>,
): Promise<Prepared<Findings>> {
  const module = await loadMachine(options.machine);
  checkOptions(options, { ...OPTIONS, ...module.options });
  const given = readProgram(source);
  const config = configure(options, given, module);
  const { program, files } = await toExecutable(given, config, module, onWarning);
  for (const file of [...module.files, ...(config.microcode ? moduleFiles(config.microcode) : [])]) files.add(file);
  const instruments = (await instrumentation?.(program)) ?? [];
  const entryTable = config.eviction === 'incremental' ? ENTRY_TABLE : undefined;
  if (config.checkTro) instruments.push({ observer: new TroChecker(entryTable) });
  const written = [options.stats, ...instruments.flatMap(({ outputs = [] }) => outputs)];
  checkOutputs(written, [source.file, ...files]);

  const layout = layOutProgram(program, config.heap, args);
  const { image, memoryBytes } = layout;
  const machine = {
    parameters: { ...systemParameters(config, memoryBytes, module), guarded: image.pages !== undefined },
    image,
    microcode: config.microcode,
    observers: instruments.flatMap(({ observer }) => observer ?? []),
  };
  return { program, config, instruments, layout, machine, files };
}

async function toExecutable(
  program: Program,
  config: Config,
  module: MachineModule,
  onWarning: (message: string) => void,
): Promise<{ program: ExecutableProgram; files: Set<string> }> {
  const added = addedInstructions(module);
  if (program.kind === 'executable') return { program: { ...program, added }, files: new Set() };
  const { elf, warnings, files } = await compile(program.source, config, module);
  for (const warning of warnings) onWarning(warning);
  return { program: { ...executableProgram(program.file, elf), added }, files: new Set(files) };
}
