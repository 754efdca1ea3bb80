/** The first pass over a body or a top level, which finds its definitions and leaves their values for later. */
import type { Location } from '../../../source/location.ts';
import type { Variable } from '../expanded/expressions.ts';
import { MAX_NESTING, type Identifier, type List, type Syntax } from '../reader/syntax.ts';
import { expand, expandHead } from './expression.ts';
import type { Keyword, Scope } from './scope.ts';
import type { Expansion } from './task.ts';

/** A definition of `variable`, or with none, an expression. */
export interface Deferred {
  readonly variable: Variable | undefined;
  readonly at: Location;
  /** Called once every name in the scope is known, and perhaps more than once. */
  readonly value: () => Expansion;
}

/** What definitions mean in one kind of place: a body, a program or the built-in library. */
export interface Definer {
  readonly extent: Variable['scope'];
  declareVariable(name: Identifier): Variable;
  declareKeyword(name: Identifier, keyword: Keyword): void;
  add(form: Deferred): void;
}

export function scan(forms: readonly Syntax[], scope: Scope, definer: Definer, depth = 0): void {
  if (depth > MAX_NESTING) throw scope.compilation.budget.runaway('nests more than 1,000 levels deep');
  const pending = forms.toReversed();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { form, head } = expandHead(next, scope);
    const spliced = head?.kind === 'expression' && head.definitions?.(form as List, scope);
    if (spliced) {
      scan(spliced.forms, spliced.scope, definer, depth + 1);
    } else if (head?.kind === 'definition' || head?.kind === 'splice') {
      const use = form as List;
      scope.compilation.budget.spend(use.items.length);
      if (head.kind === 'definition') head.define(use, scope, definer);
      else for (const inner of head.splice(use, scope).toReversed()) pending.push(inner);
    } else {
      definer.add({ variable: undefined, at: form.at, value: () => expand(form, scope) });
    }
  }
}

/** Scans the forms of a top level, each with its own allowance of work. */
export function scanTopLevel(forms: readonly Syntax[], scope: Scope, definer: Definer): void {
  for (const form of forms) {
    scope.compilation.budget.beginForm(form.at);
    scan([form], scope, definer);
  }
}
