import { UserError } from '../../hdl/errors/user-error.ts';
import type { Source } from '../source/sources.ts';
import { configure, targetOf } from './options/config.ts';
import { OPTION_GROUPS, type CompilerOptions } from './options/table.ts';
import { checkOptions } from './options/text.ts';
import type { Config } from './options/config.ts';
import { readProgram } from './program.ts';

export interface Built {
  readonly elf: Uint8Array;
  readonly warnings: readonly string[];
  /** Every file that the compiler read. */
  readonly files: readonly string[];
  /** The assembly beside the source. */
  listing(): string;
}

/** Compiles Scheme to a static PowerPC executable. */
export async function build(source: Source, options: CompilerOptions = {}): Promise<Built> {
  checkOptions(options, OPTION_GROUPS.compiler);
  const config = configure(options);
  const program = readProgram(source);
  if (program.kind !== 'source') throw new UserError(`${source.file} is an executable already; give Scheme source`);
  return compile(program.source, config);
}

export async function compile(source: Source, config: Config): Promise<Built> {
  const { compileScheme } = await import('../scheme/compile.ts');
  return compileScheme({ ...source, foldCase: config.foldCase }, targetOf(config));
}
