/** Expands forms in the place of an expression. */
import type { Location } from '../../../source/location.ts';
import { quoted, SourceError } from '../../../source/source-error.ts';
import { call, constant, integer, primitive, reference, sequence } from '../expanded/constructors.ts';
import type { Expression } from '../expanded/expressions.ts';
import { sizeOf, toDatum, type Identifier, type List, type Syntax } from '../reader/syntax.ts';
import type { Meaning, Scope } from './scope.ts';
import { keywordOf } from './shapes.ts';
import type { Expansion, Task } from './task.ts';

/** Rewrites a form until it is not the use of a macro. `head` is what the identifier that it starts with means. */
export function expandHead(form: Syntax, scope: Scope): { readonly form: Syntax; readonly head?: Meaning } {
  for (;;) {
    scope.compilation.budget.spend(1);
    if (form.kind === 'labelled') form = form.label.target;
    if (form.kind !== 'list' || form.items[0]?.kind !== 'identifier') return { form };
    const head = scope.lookup(form.items[0]);
    if (head?.kind !== 'macro') return { form, head };
    form = head.transform(form, scope);
  }
}

export function expand(source: Syntax, scope: Scope): Expansion {
  const { form, head } = expandHead(source, scope);
  if (form.kind === 'identifier') return expandIdentifier(form, scope);
  if (form.kind !== 'list') return quotation(form, scope);
  scope.compilation.budget.spend(form.items.length);
  switch (head?.kind) {
    case 'expression':
      return head.expand(form, scope);
    case 'splice':
      return expandSequence(head.splice(form, scope), scope, form.at);
    case 'definition':
      throw new SourceError(form.at, `${quoted(keywordOf(form))} cannot stand where an expression is expected`);
    case 'auxiliary':
      throw new SourceError(form.at, `${quoted(keywordOf(form))} has no meaning here`);
    default:
      return expandCall(form, scope, head);
  }
}

export function* expandEach(forms: readonly Syntax[], scope: Scope): Task<Expression[]> {
  const expressions: Expression[] = [];
  for (const form of forms) expressions.push(yield expand(form, scope));
  return expressions;
}

export function* expandSequence(forms: readonly Syntax[], scope: Scope, at: Location): Task {
  return sequence(yield* expandEach(forms, scope), at);
}

export function quotation(datum: Syntax, scope: Scope, at = datum.at): Expression {
  scope.compilation.budget.spend(sizeOf(datum));
  return constant(toDatum(datum), at);
}

/** A call of the built-in library's `name`, whatever the program has done with that name. */
export function callBuiltIn(name: string, operands: readonly Expression[], scope: Scope, at: Location): Expression {
  const library = scope.compilation.builtIns.scope;
  if (library.own(name)?.kind === 'primitive') return primitive(name, operands, at);
  return call(expandIdentifier({ kind: 'identifier', name, at }, library), operands, at);
}

function expandIdentifier(identifier: Identifier, scope: Scope): Expression {
  const { name, at } = identifier;
  const meaning = scope.lookup(identifier);
  switch (meaning?.kind) {
    case undefined:
      return reference(scope.compilation.unbound.variableFor(identifier, scope), at);
    case 'variable':
      return reference(meaning.variable, at);
    case 'integer':
      return integer(meaning.value, at);
    case 'primitive':
      throw new SourceError(at, `the primitive ${quoted(name)} can only be called`);
    default:
      throw new SourceError(at, `${quoted(name)} is syntax, and cannot be used as a value`);
  }
}

function* expandCall(form: List, scope: Scope, head: Meaning | undefined): Task {
  const { items, tail, at } = form;
  if (items.length === 0) throw new SourceError(at, "`()` is not an expression; the empty list is written `'()`");
  const { operators } = scope.compilation.unbound;
  const outer = operators.length;
  if (!head && items[0].kind === 'identifier') operators.push({ identifier: items[0], scope });
  if (tail) throw new SourceError(at, 'a call cannot have a dot among its arguments; `apply` passes a list');
  if (head?.kind === 'primitive') return primitive(keywordOf(form), yield* expandEach(items.slice(1), scope), at);
  const operator = yield expand(items[0], scope);
  const operands = yield* expandEach(items.slice(1), scope);
  if (operators.length > outer) operators.pop();
  return call(operator, operands, at);
}
