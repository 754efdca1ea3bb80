import type { Source } from '../../../source/sources.ts';
import type { LiteralKind } from '../expanded/walk.ts';
import { Budget } from './budget.ts';
import { Files } from './files.ts';
import { BuiltIns } from './libraries/built-ins.ts';
import { Registry } from './libraries/registry.ts';
import type { Key } from './scope.ts';
import { UnboundNames } from './unbound.ts';

/** An integer, or a list of them, which is a macro: `(NAME keyword)` stands for `(keyword integer ...)`. */
export type Constant = number | readonly number[];

/** The program's source, and what the rest of the compiler offers it. */
export interface ExpandOptions extends Source {
  /** Folds the user's identifiers to lower case. */
  readonly foldCase?: boolean;
  /** The files of the built-in library, `syntax.scm` and `exports.scm` among them. They share one scope. */
  readonly library: readonly Source[];
  readonly isPrimitive: (name: string) => boolean;
  /** For the library's code to name. */
  readonly constants?: ReadonlyMap<string, Constant>;
  /** Features for `cond-expand`, besides those that always hold. */
  readonly features?: readonly string[];
  /** Definitions of the library that generated code needs. */
  readonly roots?: readonly string[];
  /** The definition that a program counts as reaching if it has a literal of each kind, however deep in its data. */
  readonly literalRoots?: Readonly<Partial<Record<LiteralKind, string>>>;
}

const FEATURES = ['r7rs', 'flophouse', 'full-unicode', 'ratios', 'exact-closed', 'ieee-float', 'big-endian', 'ppc'];

/** The state that all the scopes of one program share. */
export class Compilation {
  readonly features: ReadonlySet<string>;
  readonly budget: Budget;
  readonly files: Files;
  readonly builtIns: BuiltIns;
  readonly libraries: Registry;
  readonly unbound = new UnboundNames();
  /** Every key that some local scope binds. A search for any other goes straight to the top level. */
  readonly localKeys = new Set<Key>();

  constructor(options: ExpandOptions) {
    this.features = new Set([...FEATURES, ...(options.features ?? [])]);
    this.budget = new Budget({ file: options.file, line: 1, column: 1 });
    this.files = new Files(this.budget, options.foldCase ?? false);
    this.libraries = new Registry(this, options.file);
    this.builtIns = new BuiltIns(this, options);
  }
}
