import { setFlagsFromString } from 'node:v8';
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

/** By about this many, V8's optimiser has begun to repay its work. */
const FEW_COMPILATIONS = 16;

let unoptimised = 0;

/**
 * For a process of our own. A short compilation is over before V8's optimiser has repaid its work, which would add 40%,
 * so it is turned off during the first few. A library must not do that to its caller.
 */
export function spareOptimiser(): void {
  unoptimised = FEW_COMPILATIONS;
}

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
  const isBrief = unoptimised-- > 0 && (source.bytes ?? source.text ?? '').length < BRIEF_SOURCE_BYTES;
  if (isBrief) setFlagsFromString('--no-opt');
  try {
    return compileScheme(
      {
        ...source,
        foldCase: config.foldCase,
        feedback: config.feedback ?? undefined,
        added: addedInstructions(machine),
      },
      targetOf(config),
      config.layoutSeed,
    );
  } finally {
    if (isBrief) setFlagsFromString('--opt');
  }
}
