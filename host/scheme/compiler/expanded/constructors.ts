/** Constructors of the expanded tree. */
import type { Location } from '../../../source/location.ts';
import type { Datum } from '../data/datum.ts';
import type { Expression, Variable } from './expressions.ts';

export function local(name: string): Variable {
  return { name, scope: 'local' };
}

export function constant(value: Datum, at: Location): Expression {
  return { kind: 'constant', value, at };
}

export function unspecified(at: Location): Expression {
  return constant({ kind: 'unspecified' }, at);
}

export function boolean(value: boolean, at: Location): Expression {
  return constant({ kind: 'boolean', value }, at);
}

export function integer(value: number | bigint, at: Location): Expression {
  return constant({ kind: 'integer', value: BigInt(value) }, at);
}

export function symbol(name: string, at: Location): Expression {
  return constant({ kind: 'symbol', name }, at);
}

export function reference(variable: Variable, at: Location): Expression {
  return { kind: 'reference', variable, at };
}

export function branch(test: Expression, then: Expression, otherwise: Expression, at: Location): Expression {
  return { kind: 'if', test, then, else: otherwise, at };
}

export function call(operator: Expression, operands: readonly Expression[], at: Location): Expression {
  return { kind: 'call', operator, operands, at };
}

export function primitive(name: string, operands: readonly Expression[], at: Location): Expression {
  return { kind: 'primitive', name, operands, at };
}

export function lambda(parameters: readonly Variable[], body: Expression, at: Location, rest?: Variable): Expression {
  return { kind: 'lambda', name: undefined, clauses: [{ parameters, rest, body }], at };
}

export function letOne(variable: Variable, value: Expression, body: Expression, at: Location): Expression {
  return { kind: 'let', bindings: [{ variable, value }], body, at };
}

export function sequence(body: readonly Expression[], at: Location): Expression {
  return body.length > 1 ? { kind: 'begin', body, at } : (body[0] ?? unspecified(at));
}

/** Gives an anonymous procedure the name of the variable that it initialises. */
export function named(value: Expression, name: string): Expression {
  return value.kind === 'lambda' && value.name === undefined ? { ...value, name } : value;
}
