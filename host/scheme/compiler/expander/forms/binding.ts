/** Binding constructs and iteration (R7RS sections 4.2.2 and 4.2.4). */
import type { Location } from '../../../../source/location.ts';
import { SourceError } from '../../../../source/source-error.ts';
import { branch, call, lambda, letOne, local, named, reference, sequence } from '../../expanded/constructors.ts';
import type { Binding, Expression, Variable } from '../../expanded/expressions.ts';
import type { Identifier, List, Syntax } from '../../reader/syntax.ts';
import { bindLocal, expandBody, expandProcedure } from '../body.ts';
import { expand, expandEach, expandSequence } from '../expression.ts';
import type { Scope } from '../scope.ts';
import { requireDistinct, Shape } from '../shapes.ts';
import { MAX_EXPANDED_DEPTH, TOO_DEEP, type Task } from '../task.ts';

const USAGE = '((variable init) ...) body ...';

export function letForm(form: List, scope: Scope): Task {
  return form.items[1]?.kind === 'identifier' ? namedLet(form, scope) : bindingForm('let', form, scope);
}

export function letrecForm(form: List, scope: Scope): Task {
  return bindingForm('letrec', form, scope, true);
}

export function letrecStarForm(form: List, scope: Scope): Task {
  return bindingForm('letrec', form, scope);
}

export function* letStarForm(form: List, outer: Scope): Task {
  const shape = new Shape(form, USAGE);
  const [pairs, ...body] = shape.operands(2);
  const bindings: Binding[] = [];
  let scope = outer;
  for (const { name, value } of shape.bindings(pairs)) {
    // Refusing now, and not when the tree is whole, bounds the search through scopes.
    if (bindings.length === MAX_EXPANDED_DEPTH)
      throw new SourceError(form.at, `this \`let*\` ${TOO_DEEP} once expanded`);
    const init = named(yield expand(value, scope), name.name);
    scope = scope.child();
    bindings.push({ variable: bindLocal(name, scope), value: init });
  }
  const innermost = yield* expandBody(body, scope, form.at);
  return bindings.reduceRight((inner, { variable, value }) => letOne(variable, value, inner, form.at), innermost);
}

export function* doForm(form: List, outer: Scope): Task {
  const { at } = form;
  const shape = new Shape(form, '((variable init [step]) ...) (test result ...) command ...');
  const [specifications, exit, ...commands] = shape.operands(2);
  const rows = shape.list(specifications).map((row) => shape.list(row, 2, 3));
  const [condition, ...results] = shape.list(exit, 1);
  const names = rows.map(([name]) => shape.identifier(name));
  const initForms = rows.map(([, init]) => init);
  const stepForms = rows.map(([name, , step]) => step ?? name);
  requireDistinct(names);

  const inits = yield* expandEach(initForms, outer);
  const scope = outer.child();
  const variables = names.map((name) => bindLocal(name, scope));
  const self = local('do');
  const test = yield expand(condition, scope);
  const result = yield* expandSequence(results, scope, exit.at);
  const effects = yield* expandEach(commands, scope);
  const again = call(reference(self, at), yield* expandEach(stepForms, scope), at);
  return loop(self, lambda(variables, branch(test, result, sequence([...effects, again], at), at), at), inits, at);
}

function* bindingForm(kind: 'let' | 'letrec', form: List, outer: Scope, together?: true): Task {
  const shape = new Shape(form, USAGE);
  const [pairs, ...forms] = shape.operands(2);
  const { names, inits } = distinctBindings(shape, pairs);
  const scope = outer.child();
  const variables = names.map((name) => bindLocal(name, scope));
  const values = yield* expandEach(inits, kind === 'let' ? outer : scope);
  const bindings = variables.map((variable, i) => ({ variable, value: named(values[i], variable.name) }));
  const body = yield* expandBody(forms, scope, form.at);
  return bindings.length === 0 ? body : { kind, bindings, body, together, at: form.at };
}

function* namedLet(form: List, outer: Scope): Task {
  const shape = new Shape(form, `name ${USAGE}`);
  const [name, pairs, ...body] = shape.operands(3);
  const { names, inits } = distinctBindings(shape, pairs);
  const values = yield* expandEach(inits, outer);
  const scope = outer.child();
  const self = bindLocal(shape.identifier(name), scope);
  return loop(self, yield* expandProcedure({ names, hasRest: false }, body, scope, form.at), values, form.at);
}

function distinctBindings(shape: Shape, pairs: Syntax): { names: Identifier[]; inits: Syntax[] } {
  const bindings = shape.bindings(pairs);
  const names = bindings.map(({ name }) => name);
  requireDistinct(names);
  return { names, inits: bindings.map(({ value }) => value) };
}

/** The first call goes inside the `letrec`, where it is plainly a known call. Its operands cannot name `self`. */
function loop(self: Variable, procedure: Expression, inits: readonly Expression[], at: Location): Expression {
  const bindings = [{ variable: self, value: named(procedure, self.name) }];
  return { kind: 'letrec', bindings, body: call(reference(self, at), inits, at), at };
}
