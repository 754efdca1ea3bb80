/** The derived conditionals (R7RS section 4.2.1). */
import { FIXNUM } from '../../../../../hdl/processor/architecture/objects.ts';
import type { Location } from '../../../../source/location.ts';
import { SourceError } from '../../../../source/source-error.ts';
import {
  boolean,
  branch,
  call,
  letOne,
  local,
  primitive,
  reference,
  unspecified,
} from '../../expanded/constructors.ts';
import type { Expression, Variable } from '../../expanded/expressions.ts';
import type { Datum } from '../../data/datum.ts';
import type { List, Syntax } from '../../reader/syntax.ts';
import { callBuiltIn, expand, expandEach, expandSequence, quotation } from '../expression.ts';
import type { Scope } from '../scope.ts';
import { Shape } from '../shapes.ts';
import type { Task } from '../task.ts';
import { chain, either, firstOf, type Arm } from './chains.ts';

export function* andForm(form: List, scope: Scope): Task {
  const { at } = form;
  const tests = yield* expandEach(new Shape(form, 'test ...').operands(0), scope);
  return chain(tests, (test, rest) => branch(test, rest, boolean(false, at), at)) ?? boolean(true, at);
}

export function* orForm(form: List, scope: Scope): Task {
  const tests = yield* expandEach(new Shape(form, 'test ...').operands(0), scope);
  return chain(tests, (test, rest) => either(test, rest, form.at)) ?? boolean(false, form.at);
}

export function oneArmedForm(runsWhen: boolean): (form: List, scope: Scope) => Task {
  return function* (form, scope) {
    const { at } = form;
    const [condition, ...forms] = new Shape(form, 'test expression ...').operands(2);
    const test = yield expand(condition, scope);
    const body = yield* expandSequence(forms, scope, at);
    return runsWhen ? branch(test, body, unspecified(at), at) : branch(test, unspecified(at), body, at);
  };
}

export function* condForm(form: List, scope: Scope): Task {
  const shape = new Shape(form, '(test expression ...) ...');
  const clauses = shape.operands(1);
  const arms: Arm[] = [];
  for (const clause of clauses) {
    const { at } = clause;
    const [condition, ...forms] = shape.list(clause, 1);
    if (isElse(condition, arms.length, clauses, scope)) {
      if (forms.length === 0) throw shape.malformed(clause);
      return firstOf(arms, yield* expandSequence(forms, scope, at));
    }
    const test = yield expand(condition, scope);
    const value = local('test');
    const body = forms.length === 0 ? reference(value, at) : yield* consequent(forms, value, shape, scope, at);
    const usesValue = forms.length === 0 || scope.isAuxiliary(forms[0], '=>');
    arms.push({ test, body, value: usesValue ? value : undefined, at });
  }
  return firstOf(arms, unspecified(form.at));
}

export function* caseForm(form: List, scope: Scope): Task {
  const shape = new Shape(form, 'key ((datum ...) expression ...) ...');
  const [subject, ...clauses] = shape.operands(2);
  const value = yield expand(subject, scope);
  const key = local('key');
  const arms: Arm[] = [];
  for (const clause of clauses) {
    const { at } = clause;
    const [data, ...forms] = shape.list(clause, 2);
    const body = yield* consequent(forms, key, shape, scope, at);
    if (isElse(data, arms.length, clauses, scope)) return letOne(key, value, firstOf(arms, body), form.at);
    const comparisons = shape.list(data).map((datum) => comparison(key, datum, scope));
    const test = chain(comparisons, (first, rest) => branch(first, boolean(true, at), rest, at)) ?? boolean(false, at);
    arms.push({ test, body, at });
  }
  return letOne(key, value, firstOf(arms, unspecified(form.at)), form.at);
}

/** What follows a clause's test: expressions, or `=>` and a procedure to call on `value`. */
function* consequent(forms: readonly Syntax[], value: Variable, shape: Shape, scope: Scope, at: Location): Task {
  if (!scope.isAuxiliary(forms[0], '=>')) return yield* expandSequence(forms, scope, at);
  if (forms.length !== 2) throw shape.malformed(forms[0]);
  return call(yield expand(forms[1], scope), [reference(value, at)], at);
}

function isElse(head: Syntax, index: number, clauses: readonly Syntax[], scope: Scope): boolean {
  if (!scope.isAuxiliary(head, 'else')) return false;
  if (index < clauses.length - 1) throw new SourceError(head.at, 'the `else` clause must come last');
  return true;
}

function comparison(key: Variable, datum: Syntax, scope: Scope): Expression {
  const { at } = datum;
  const value = quotation(datum, scope);
  const operands = [reference(key, at), value];
  const oneWord = value.kind === 'constant' && hasOneRepresentation(value.value);
  return oneWord ? primitive('%eq?', operands, at) : callBuiltIn('eqv?', operands, scope, at);
}

function hasOneRepresentation(datum: Datum): boolean {
  if (datum.kind === 'integer') return datum.value >= FIXNUM.min && datum.value <= FIXNUM.max;
  return ['symbol', 'character', 'boolean', 'null'].includes(datum.kind);
}
