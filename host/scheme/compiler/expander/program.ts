/** The front end's entry point: from source to the expanded tree of a whole program. */
import { SourceError } from '../../../source/source-error.ts';
import type { Sources } from '../../../source/sources.ts';
import type { Program, TopLevel } from '../expanded/expressions.ts';
import { firstUnprinted } from '../expanded/unprinted.ts';
import { globalsOf, literalKinds } from '../expanded/walk.ts';
import { Scanner } from '../reader/scanner.ts';
import { Compilation, type ExpandOptions } from './compilation.ts';
import { scanProgram } from './libraries/program-unit.ts';
import { reachableDefinitions } from './libraries/reachability.ts';
import { expandUnits } from './libraries/unit.ts';
import type { Warning } from './unbound.ts';

export interface Expanded {
  readonly program: Program;
  /** The globals that are used and never defined, the user's first. */
  readonly warnings: readonly Warning[];
  /** What compiles, and may not do what its author meant. */
  readonly doubts: readonly SourceError[];
  readonly sources: Sources;
  /** The files that were looked for and not found. */
  readonly absent: ReadonlySet<string>;
}

/** Reads and expands a program. Any fault in its source is a `UserError` that names the place. */
export function expandProgram(options: ExpandOptions): Expanded {
  const compilation = new Compilation(options);
  try {
    return expandIn(compilation, options);
  } catch (error) {
    throw withDoubt(error, compilation.files.sources);
  }
}

function expandIn(compilation: Compilation, options: ExpandOptions): Expanded {
  const { builtIns, files, libraries, unbound } = compilation;
  for (const source of options.library) builtIns.load(files.skim(source));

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
  const { sources } = files;
  const doubts = [...sources.doubts, ...racketDoubts(options.file, sources, forms)].filter(
    (doubt) => !warnings.some(({ reason }) => reason.includes(doubt.reason)),
  );
  return { program: { library, forms, roots }, warnings, doubts, sources, absent: libraries.absent };
}

/** A character that is not what it seems is the likely cause of a fault that makes no sense. */
function withDoubt(error: unknown, { doubts: [doubt] }: Sources): unknown {
  if (!(error instanceof SourceError) || !doubt || error.reason.includes(doubt.reason)) return error;
  return new SourceError(error.at, `${error.reason}\n${doubt.message}`);
}

function racketDoubts(file: string, sources: Sources, forms: readonly TopLevel[]): SourceError[] {
  const { language } = new Scanner(file, sources.texts.get(file)!);
  const unprinted = language && !/^r\drs/.test(language) && firstUnprinted(forms);
  const reason = 'Racket would print the value of this expression, and Flophouse does not; use `display`';
  return unprinted ? [new SourceError(unprinted.at, reason)] : [];
}
