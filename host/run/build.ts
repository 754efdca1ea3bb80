import { UserError } from '../../hdl/errors/user-error.ts';
import type { Compiled } from '../scheme/compile.ts';
import type { Source } from '../source/sources.ts';
import { configure, targetOf, type Config } from './options/config.ts';
import { OPTION_GROUPS, type CompilerOptions } from './options/table.ts';
import { checkOptions } from './options/text.ts';
import { readProgram } from './program.ts';

/** Compiles Scheme to a static PowerPC executable. */
export async function build(source: Source, options: CompilerOptions = {}): Promise<Compiled> {
  checkOptions(options, OPTION_GROUPS.compiler);
  const config = configure(options);
  const program = readProgram(source);
  if (program.kind !== 'source') throw new UserError(`${source.file} is an executable already; give Scheme source`);
  return compile(program.source, config);
}

/** The compiler loads only now, since running an executable has no use for it. */
export async function compile(source: Source, config: Config): Promise<Compiled> {
  const { compileScheme } = await import('../scheme/compile.ts');
  return compileScheme({ ...source, foldCase: config.foldCase }, targetOf(config));
}
