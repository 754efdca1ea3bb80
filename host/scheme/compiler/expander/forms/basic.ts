/** The primitive expression types (R7RS section 4.1), and forms as simple. */
import { quoted, SourceError } from '../../../../source/source-error.ts';
import { branch, named, unspecified } from '../../expanded/constructors.ts';
import type { Clause, Expression } from '../../expanded/expressions.ts';
import { writeDatum } from '../../data/write-datum.ts';
import { toDatum, type List, type Syntax } from '../../reader/syntax.ts';
import { expandClause, expandProcedure } from '../body.ts';
import { expand, expandEach, quotation } from '../expression.ts';
import type { Scope } from '../scope.ts';
import { Shape } from '../shapes.ts';
import type { Task } from '../task.ts';

export function quoteForm(form: List, scope: Scope): Expression {
  return quotation(new Shape(form, 'datum').operands(1, 1)[0], scope, form.at);
}

export function* ifForm(form: List, scope: Scope): Task {
  const operands = new Shape(form, 'test consequent [alternative]').operands(2, 3);
  const [test, then, otherwise = unspecified(form.at)] = yield* expandEach(operands, scope);
  return branch(test, then, otherwise, form.at);
}

export function* setForm(form: List, scope: Scope): Task {
  const shape = new Shape(form, 'variable expression');
  const [target, value] = shape.operands(2, 2);
  const name = shape.identifier(target);
  const { scope: holder, key } = scope.locate(name);
  const meaning = holder.own(key);
  if (meaning && meaning.kind !== 'variable') {
    throw new SourceError(name.at, `${quoted(name.name)} is not a variable, so it cannot be assigned`);
  }
  const variable = meaning
    ? holder.assignable(key, meaning.variable)
    : scope.compilation.unbound.variableFor(name, scope);
  return { kind: 'set', variable, value: named(yield expand(value, scope), name.name), at: form.at };
}

export function lambdaForm(form: List, scope: Scope): Task {
  const shape = new Shape(form, '(parameter ...) body ...');
  const [formals, ...body] = shape.operands(2);
  return expandProcedure(shape.formals(formals), body, scope, form.at);
}

export function* caseLambdaForm(form: List, scope: Scope): Task {
  const shape = new Shape(form, '((parameter ...) body ...) ...');
  const clauses: Clause[] = [];
  for (const clause of shape.operands(0)) {
    const [formals, ...body] = shape.list(clause, 2);
    clauses.push(yield* expandClause(shape.formals(formals), body, scope, clause.at));
  }
  return { kind: 'lambda', name: undefined, clauses, at: form.at };
}

export function beginForm(form: List): readonly Syntax[] {
  return new Shape(form, 'form ...').operands(0);
}

export function includeForm(foldCase: boolean): (form: List, scope: Scope) => readonly Syntax[] {
  return (form, scope) => scope.compilation.files.include(new Shape(form, '"file" ...').operands(1), foldCase);
}

export function syntaxErrorForm(form: List, scope: Scope): never {
  const shape = new Shape(form, '"message" irritant ...');
  const [message, ...irritants] = shape.operands(1);
  if (message.kind !== 'literal' || message.value.kind !== 'string') throw shape.malformed(message);
  scope.compilation.budget.spend(form.size);
  const words = [message.value.text, ...irritants.map((irritant) => quoted(writeDatum(toDatum(irritant))))];
  throw new SourceError(form.at, words.join(' '));
}
