/** Quasiquotation (R7RS section 4.2.8). Only what leads to an unquotation is built at run time. */
import type { Location } from '../../../../source/location.ts';
import { SourceError } from '../../../../source/source-error.ts';
import { constant } from '../../expanded/constructors.ts';
import type { Expression } from '../../expanded/expressions.ts';
import { EMPTY_LIST } from '../../data/datum.ts';
import { drop, toDatum, type List, type Syntax } from '../../reader/syntax.ts';
import { callBuiltIn, expand } from '../expression.ts';
import type { Scope } from '../scope.ts';
import { Shape } from '../shapes.ts';
import type { Task } from '../task.ts';

/** Past this many parts a list is one call of `append`, not a chain of calls as deep as it is long. */
const LONGEST_CHAIN = 32;

type Constant = Extract<Expression, { kind: 'constant' }>;

interface Part {
  readonly value: Expression;
  readonly spliced: boolean;
}

export function quasiquoteForm(form: List, scope: Scope): Task {
  const [template] = new Shape(form, 'template').operands(1, 1);
  scope.compilation.budget.spend(form.size);
  return new Quasiquotation(scope).build(template, 0);
}

class Quasiquotation {
  readonly #scope: Scope;
  /** Tells the template's own constants from unquoted ones, whose pairs must still be fresh. */
  readonly #literals = new Set<Expression>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** `level` counts the inner quasiquotations around `template`. */
  *build(template: Syntax, level: number): Task {
    const { at } = template;
    if (template.kind === 'vector') {
      const parts = yield* this.#parts(template.items, level);
      const values = parts.map((part) => part.value);
      if (!values.every((value) => this.#isLiteral(value))) {
        return callBuiltIn('list->vector', [this.#join(parts, this.#literal(EMPTY_LIST, at), at)], this.#scope, at);
      }
      return this.#literal({ kind: 'vector', items: values.map(({ value }) => value) }, at);
    }
    if (template.kind !== 'list') return this.#literal(toDatum(template), at);

    // `(a . ,b)` is read as `(a unquote b)`.
    const { items } = template;
    const mark = this.#markBeforeLast(template);
    if (mark && items.length > 2) {
      const parts = yield* this.#parts(items.slice(0, -2), level);
      return this.#join(parts, yield this.build(drop(template, items.length - 2), level), at);
    }
    if (level === 0 && mark === 'unquote') return yield expand(items[1], this.#scope);
    if (level === 0 && mark === 'unquote-splicing')
      throw new SourceError(at, '`,@` must be an item of a list or vector');
    const parts = yield* this.#parts(items, mark === undefined ? level : level + (mark === 'quasiquote' ? 1 : -1));
    return this.#join(
      parts,
      template.tail ? yield this.build(template.tail, level) : this.#literal(EMPTY_LIST, at),
      at,
    );
  }

  *#parts(items: readonly Syntax[], level: number): Task<Part[]> {
    const parts: Part[] = [];
    for (const item of items) {
      const spliced =
        level === 0 &&
        item.kind === 'list' &&
        item.items.length === 2 &&
        this.#markBeforeLast(item) === 'unquote-splicing';
      parts.push({ spliced, value: yield spliced ? expand(item.items[1], this.#scope) : this.build(item, level) });
    }
    return parts;
  }

  #markBeforeLast({ items, tail }: List): string | undefined {
    const mark = items.at(-2);
    if (tail || mark?.kind !== 'identifier') return undefined;
    const meaning = this.#scope.lookup(mark);
    if (meaning?.kind === 'expression' && meaning.expand === quasiquoteForm) return 'quasiquote';
    return meaning?.kind === 'auxiliary' && meaning.name.startsWith('unquote') ? meaning.name : undefined;
  }

  #join(parts: Part[], end: Expression, at: Location): Expression {
    const build = (name: string, operands: readonly Expression[]): Expression =>
      callBuiltIn(name, operands, this.#scope, at);
    let tail = end;
    for (let last = parts.at(-1); last && this.#isLiteral(tail); parts.pop(), last = parts.at(-1)) {
      const { value, spliced } = last;
      if (this.#isLiteral(value)) tail = this.#literal({ kind: 'pair', car: value.value, cdr: tail.value }, at);
      else if (spliced && tail.value.kind === 'null') tail = value;
      else break;
    }
    if (parts.length <= LONGEST_CHAIN) {
      return parts.reduceRight((rest, { value, spliced }) => build(spliced ? 'append' : 'cons', [value, rest]), tail);
    }
    const lists: Expression[] = [];
    for (let i = 0; i < parts.length; i += LONGEST_CHAIN) {
      lists.push(this.#join(parts.slice(i, i + LONGEST_CHAIN), constant(EMPTY_LIST, at), at));
    }
    return build('append', [...lists, tail]);
  }

  #literal(value: Constant['value'], at: Location): Expression {
    const literal = constant(value, at);
    this.#literals.add(literal);
    return literal;
  }

  #isLiteral(value: Expression): value is Constant {
    return this.#literals.has(value);
  }
}
