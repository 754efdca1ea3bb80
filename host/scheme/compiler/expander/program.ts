/** The front end's entry point: from source to the core tree of a whole program. */
import type { Sources } from '../../../source/sources.ts';
import type { Program } from '../expanded/expressions.ts';
import { globalsOf, literalKinds } from '../expanded/walk.ts';
import { Compilation, type ExpandOptions } from './compilation.ts';
import { scanProgram } from './libraries/program-unit.ts';
import { reachableDefinitions } from './libraries/reachability.ts';
import { expandUnits } from './libraries/unit.ts';
import type { Warning } from './unbound.ts';

export interface Expanded {
  readonly program: Program;
  /** The globals that are used and never defined, the user's first. */
  readonly warnings: readonly Warning[];
  readonly sources: Sources;
}

/** Reads and expands a program. Any fault in its source is a `UserError` that names the place. */
export function expandProgram(options: ExpandOptions): Expanded {
  const compilation = new Compilation(options);
  const { builtIns, files, libraries, unbound } = compilation;
  for (const source of options.library) builtIns.load(files.read(source, false));

  const main = scanProgram(files.read(options), compilation);
  const forms = expandUnits([...libraries.units, main]);
  unbound.refuseCertainUses(forms);

  const roots = new Map(options.roots?.map((name) => [name, builtIns.root(name)]));
  const implied = [...literalKinds(forms.map(({ value }) => value))].flatMap(
    (kind) => options.literalRoots?.[kind] ?? [],
  );
  const library = reachableDefinitions(builtIns, [
    ...roots.values(),
    ...implied.map((name) => builtIns.root(name)),
    ...forms.flatMap(({ value }) => globalsOf(value)),
  ]);
  const warnings = unbound.warnings([...forms, ...library]);
  return { program: { library, forms, roots }, warnings, sources: files.sources };
}
