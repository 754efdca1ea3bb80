/** The program's clauses as trees. Each is made once, when first asked for, however often it is compiled. */
import { entryOf } from './closures/entries.ts';
import { convertClosures } from './closures/free-variables.ts';
import { findOpenCoded } from './closures/open-coding.ts';
import type { Expression, Variable } from './expanded/expressions.ts';
import type { Expanded } from './expander/program.ts';
import { wrongCount } from './simplify/calls.ts';
import { Simplifier } from './simplify/simplifier.ts';
import { placementOf, type Target } from './target.ts';
import { block, drop, thunk } from './tree/nodes.ts';
import type { Clause, Global, Node, Procedure } from './tree/tree.ts';

export class Clauses {
  readonly simplifier: Simplifier;
  /** The user's forms. */
  readonly main: Clause;
  readonly #library: readonly (Variable | undefined)[];
  readonly #keepsFrames: boolean;
  readonly #entries = new Map<Procedure, Clause>();
  readonly #initialisers = new Map<Variable | undefined, Clause>();
  readonly #thunks = new Set<Clause>();
  readonly #prepared = new Set<Clause>();
  #start: Clause | undefined;

  constructor(expanded: Expanded, libraryFiles: ReadonlySet<string>, target: Target) {
    this.simplifier = new Simplifier(expanded, libraryFiles);
    this.#library = expanded.program.library.map(({ variable }) => variable);
    this.#keepsFrames = placementOf(target) === 'frame' && target.tailCalls === 'keep';
    this.main = this.#thunk('the program', false, () => this.simplifier.program(expanded.program.forms));
  }

  root(name: string): Clause {
    return this.simplifier.root(name).clauses[0];
  }

  /** The code that a procedure's closure points at. */
  entry(procedure: Procedure): Clause {
    let entry = this.#entries.get(procedure);
    if (!entry) {
      entry = entryOf(procedure, (count) => wrongCount(this.simplifier.standingAt(procedure), procedure, count));
      this.#entries.set(procedure, entry);
    }
    return entry;
  }

  /** A thunk for each variable of the library that must be computed. Compiling one may add others. */
  *initialisers(): Iterable<Clause> {
    for (const [variable, { cell, value }] of this.simplifier.globals.computed) {
      if (!this.#initialisers.has(variable)) this.#initialisers.set(variable, this.#initialiser(variable, cell, value));
      yield this.#initialisers.get(variable)!;
    }
  }

  /** Runs the initialisers, which must all be known by now, then the user's forms, and then finishes. */
  start(): Clause {
    const call = (clause: Clause): Node => ({ kind: 'call', clause, operands: [], at: undefined });
    const calls = [...this.#library.flatMap((variable) => this.#initialisers.get(variable) ?? []), this.main];
    return (this.#start ??= this.#thunk('%start', true, () =>
      block(calls.map(call).map(drop), call(this.root('%finish'))),
    ));
  }

  /** Chooses how the local procedures are represented, if this is a clause at top level. */
  prepare(clause: Clause): void {
    if (this.#prepared.has(clause) || !(this.simplifier.sources.has(clause) || this.#thunks.has(clause))) return;
    this.#prepared.add(clause);
    findOpenCoded(clause, !this.#keepsFrames || clause.procedure.library);
    convertClosures(clause);
  }

  #initialiser({ name }: Variable, variable: Global, value: Expression): Clause {
    return this.#thunk(name, true, () => ({
      kind: 'assign',
      variable,
      value: this.simplifier.initialiser(value),
      at: undefined,
    }));
  }

  #thunk(name: string, library: boolean, body: () => Node): Clause {
    const clause = thunk(name, library, body);
    this.#thunks.add(clause);
    return clause;
  }
}
