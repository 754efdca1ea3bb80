/** Bodies and the procedures that have them. */
import type { Location } from '../../../source/location.ts';
import { quoted, SourceError } from '../../../source/source-error.ts';
import { local, named, sequence } from '../expanded/constructors.ts';
import type { Binding, Clause, Expression, Variable } from '../expanded/expressions.ts';
import type { Identifier, Syntax } from '../reader/syntax.ts';
import { takeDeclarations } from './declare.ts';
import { scan, type Deferred, type Definer } from './scan.ts';
import { keyOf, type Keyword, type Meaning, type Scope } from './scope.ts';
import type { Formals } from './shapes.ts';
import type { Task } from './task.ts';

export function bindLocal(name: Identifier, scope: Scope): Variable {
  const variable = local(name.name);
  scope.bind(name, { kind: 'variable', variable });
  return variable;
}

/** Internal definitions are a `letrec*`. An expression before the last of them initialises an unused variable. */
export function* expandBody(forms: readonly Syntax[], outer: Scope, at: Location): Task {
  const body = new Body(outer.child());
  scan(forms, body.scope, body);
  const definitions = body.forms.findLastIndex((form) => form.variable) + 1;
  if (definitions === body.forms.length) {
    throw new SourceError(body.forms.at(-1)?.at ?? at, 'a body must end with an expression');
  }
  const bindings: Binding[] = [];
  const expressions: Expression[] = [];
  for (const { variable, value } of body.forms) {
    const expression = yield value();
    if (variable) bindings.push({ variable, value: named(expression, variable.name) });
    else if (bindings.length < definitions) bindings.push({ variable: local('effect'), value: expression });
    else expressions.push(expression);
  }
  const result = sequence(expressions, at);
  return definitions > 0 ? { kind: 'letrec', bindings, body: result, at } : result;
}

export function* expandClause(formals: Formals, forms: readonly Syntax[], outer: Scope, at: Location): Task<Clause> {
  const scope = outer.child();
  const parameters = formals.names.map((name) => bindLocal(name, scope));
  const rest = formals.hasRest ? parameters.pop() : undefined;
  const { declared, body } = takeDeclarations(forms, scope);
  return { parameters, rest, declared, body: yield* expandBody(body, scope, at) };
}

export function* expandProcedure(formals: Formals, body: readonly Syntax[], scope: Scope, at: Location): Task {
  return { kind: 'lambda', name: undefined, clauses: [yield* expandClause(formals, body, scope, at)], at };
}

class Body implements Definer {
  readonly extent = 'local';
  readonly scope: Scope;
  readonly forms: Deferred[] = [];

  constructor(scope: Scope) {
    this.scope = scope;
  }

  declareVariable(name: Identifier): Variable {
    const variable = local(name.name);
    this.#declare(name, { kind: 'variable', variable });
    return variable;
  }

  declareKeyword(name: Identifier, keyword: Keyword): void {
    this.#declare(name, keyword);
  }

  add(form: Deferred): void {
    this.forms.push(form);
  }

  #declare(name: Identifier, meaning: Meaning): void {
    if (this.scope.own(keyOf(name)))
      throw new SourceError(name.at, `${quoted(name.name)} is defined twice in one body`);
    this.scope.bind(name, meaning);
  }
}
