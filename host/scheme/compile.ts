/** The Scheme compiler, from source to an executable. docs/compiler.md follows a program through the passes. */
import { listing } from '../assembler/listing.ts';
import type { Source } from '../source/sources.ts';
import { environmentOf } from './environment.ts';
import { expandProgram } from './expander/program.ts';
import { link } from './link/link.ts';
import { WholeProgram, type Inspector } from './link/whole-program.ts';
import type { Target } from './target.ts';

export interface Compiled {
  readonly elf: Uint8Array;
  readonly warnings: string[];
  /** Every file that was read, the library's too. */
  readonly files: string[];
  /** The assembly language, under the source lines that it came from. */
  listing(): string;
}

/** Any fault in the source is a `UserError` that names the place. */
export function compileScheme(
  source: Source & { readonly foldCase?: boolean },
  target: Target,
  inspect?: Inspector,
): Compiled {
  const environment = environmentOf(target);
  const libraryFiles = new Set(environment.library.map(({ file }) => file));
  const expanded = expandProgram({ ...source, ...environment });
  const { sources } = expanded;
  const userFiles = new Map([...sources.texts].filter(([file]) => !libraryFiles.has(file)));
  const { elf, assembly } = link(new WholeProgram(expanded, libraryFiles, target, inspect), sources, userFiles);
  return {
    elf,
    warnings: expanded.warnings.map(({ message }) => message),
    files: [...sources.texts.keys()],
    listing: () => listing(assembly, (location) => sources.line(location)),
  };
}
