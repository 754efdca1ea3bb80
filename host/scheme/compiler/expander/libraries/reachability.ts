/** Expands just those definitions of the built-in library that a program can reach. */
import { named } from '../../expanded/constructors.ts';
import type { Expression, TopLevel, Variable } from '../../expanded/expressions.ts';
import { globalsOf } from '../../expanded/walk.ts';
import type { Deferred } from '../scan.ts';
import { finish } from '../task.ts';
import type { BuiltIns } from './built-ins.ts';

interface Definition {
  readonly value: Expression;
  readonly uses: readonly Variable[];
  /** The subjects of its `%if-reachable` forms that were not known to be reachable. */
  readonly doubts: readonly Variable[];
}

/**
 * Procedures come first, then the other definitions in the order of their files.
 *
 * `%if-reachable` is settled by a least fixed point. `else` arms are left out until nothing else can affirm a subject,
 * so an arm that loses drags nothing in. A subject once affirmed stays in the program, even if only the `else` arm
 * that it displaced had led to it.
 */
export function reachableDefinitions(builtIns: BuiltIns, roots: readonly Variable[]): TopLevel[] {
  const tracer = new Tracer(builtIns);
  let otherwise: 'undecided' | 'else' = 'undecided';
  for (;;) {
    const reached = tracer.trace(roots, otherwise);
    const doubts = [...reached.values()].flatMap((definition) => definition.doubts);
    const proven = doubts.filter((subject) => reached.has(subject));
    if (proven.length === 0 && (otherwise === 'else' || doubts.length === 0)) return inOrder(builtIns, reached);
    for (const subject of proven) tracer.affirmed.add(subject);
    otherwise = proven.length > 0 ? 'undecided' : 'else';
  }
}

class Tracer {
  readonly affirmed = new Set<Variable>();
  readonly #builtIns: BuiltIns;
  /** The definitions that no later answer can change. */
  readonly #settled = new Map<Variable, Definition>();

  constructor(builtIns: BuiltIns) {
    this.#builtIns = builtIns;
  }

  trace(roots: readonly Variable[], otherwise: 'undecided' | 'else'): Map<Variable, Definition> {
    const reached = new Map<Variable, Definition>();
    const seen = new Set([...roots, ...this.affirmed]);
    for (const variable of seen) {
      const deferred = this.#builtIns.definitionOf(variable);
      if (!deferred) continue;
      const definition = this.#settled.get(variable) ?? this.#expand(deferred, otherwise);
      if (definition.doubts.length === 0) this.#settled.set(variable, definition);
      reached.set(variable, definition);
      for (const used of definition.uses) seen.add(used);
    }
    return reached;
  }

  #expand(deferred: Deferred, otherwise: 'undecided' | 'else'): Definition {
    const { budget } = this.#builtIns.scope.compilation;
    const doubts: Variable[] = [];
    this.#builtIns.chooseArm = (subject) => {
      if (this.affirmed.has(subject)) return 'then';
      doubts.push(subject);
      return otherwise;
    };
    budget.beginForm(deferred.at);
    const value = finish(deferred.value(), budget);
    return { value, uses: globalsOf(value), doubts };
  }
}

function inOrder(builtIns: BuiltIns, reached: ReadonlyMap<Variable, Definition>): TopLevel[] {
  const procedures: TopLevel[] = [];
  const others: TopLevel[] = [];
  for (const variable of builtIns.definitions.keys()) {
    const value = reached.get(variable)?.value;
    if (value) (value.kind === 'lambda' ? procedures : others).push({ variable, value: named(value, variable.name) });
  }
  return [...procedures, ...others];
}
