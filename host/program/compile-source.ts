import { briefWork } from '../../emulator/tools/optimiser.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { addedInstructions } from '../../hdl/processor/parts/part.ts';
import type { Compiled } from '../scheme/compiler/compile.ts';
import type { Source } from '../source/sources.ts';
import { configure, targetOf, type Config } from '../options/config.ts';
import { loadMachine, STANDARD_MACHINE } from '../options/machine.ts';
import { COMPILER_OPTIONS, type CompilerOptions } from '../options/table.ts';
import { checkOptions } from '../options/text.ts';
import { executableProgram, readProgram } from './program.ts';

const BRIEF_SOURCE_BYTES = 2 ** 19;

const briefly = briefWork(16);

/** Compiles Scheme to a static PowerPC executable, with DWARF for a debugger. */
export async function build(source: Source, options: CompilerOptions = {}): Promise<Compiled> {
  const machine = await loadMachine(options.machine);
  checkOptions(options, { ...COMPILER_OPTIONS, ...machine.options });
  const config = configure(options);
  const program = readProgram(source);
  if (program.kind !== 'source') throw new UserError(`${source.file} is an executable already; give Scheme source`);
  const compiled = await compile(program.source, config, machine);
  const { withDwarf } = await import('../scheme/debug-info/dwarf.ts');
  const { executable, info } = executableProgram(source.file, compiled.elf);
  return { ...compiled, elf: withDwarf({ executable, info: info! }) };
}

/** The compiler loads only now, since running an executable has no use for it. */
export async function compile(source: Source, config: Config, machine = STANDARD_MACHINE): Promise<Compiled> {
  const { compileScheme } = await import('../scheme/compiler/compile.ts');
  const { foldCase, feedback, layoutSeed } = config;
  const given = { ...source, foldCase, feedback: feedback ?? undefined, added: addedInstructions(machine) };
  const isBrief = (source.bytes ?? source.text ?? '').length < BRIEF_SOURCE_BYTES;
  return briefly(() => compileScheme(given, targetOf(config), layoutSeed), isBrief);
}
