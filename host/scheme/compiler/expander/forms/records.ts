/** Record-type definitions (R7RS section 5.5), as small procedures that the inliner can open up. */
import type { Location } from '../../../../source/location.ts';
import { quoted, SourceError } from '../../../../source/source-error.ts';
import {
  constant,
  integer,
  lambda,
  local,
  primitive,
  reference,
  symbol,
  unspecified,
} from '../../expanded/constructors.ts';
import type { Expression, Variable } from '../../expanded/expressions.ts';
import { isFalse, listDatum } from '../../data/datum.ts';
import { toDatum, type Identifier, type List, type Syntax } from '../../reader/syntax.ts';
import { callBuiltIn } from '../expression.ts';
import type { Definer } from '../scan.ts';
import { keyOf, type Scope } from '../scope.ts';
import { requireDistinct, Shape } from '../shapes.ts';

/** As in SRFI 99, `#f` leaves out the constructor or predicate, and a bare constructor name takes every field. */
export function defineRecordTypeForm(form: List, scope: Scope, definer: Definer): void {
  const shape = new Shape(form, 'name (constructor field ...) predicate (field accessor [modifier]) ...');
  const [title, constructor, predicate, ...specifications] = shape.operands(3);
  const name = shape.identifier(title);
  const rows = specifications.map((row) =>
    row.kind === 'identifier' ? [row] : shape.list(row, 1, 3).map((part) => shape.identifier(part)),
  );
  const fields = rows.map(([field]) => field);
  requireDistinct(fields);

  // The procedures use a variable of their own, because the program may give the type's name to something else.
  const type: Variable = { name: name.name, scope: definer.extent };
  const descriptor = [symbol(name.name, name.at), constant(listDatum(fields.map(toDatum)), name.at)];
  definer.add({
    variable: type,
    at: form.at,
    value: () => callBuiltIn('%make-record-type', descriptor, scope, form.at),
  });

  let nameIsTaken = false;
  const define = (defined: Identifier, value: (at: Location) => Expression): void => {
    nameIsTaken ||= keyOf(defined) === keyOf(name);
    definer.add({ variable: definer.declareVariable(defined), at: defined.at, value: () => value(defined.at) });
  };

  if (!isLeftOut(constructor)) {
    const signature = constructor.kind === 'identifier' ? [constructor, ...fields] : shape.list(constructor, 1);
    const [maker, ...given] = signature.map((part) => shape.identifier(part));
    requireFields(given, fields);
    define(maker, (at) => makeConstructor(type, fields, given, at));
  }
  if (!isLeftOut(predicate)) {
    define(shape.identifier(predicate), (at) => {
      const object = local('object');
      return lambda([object], callBuiltIn('%record-of?', [reference(object, at), reference(type, at)], scope, at), at);
    });
  }
  rows.forEach(([, accessor, modifier], index) => {
    const defineAccess = (procedure: Identifier, operation: string, extras: readonly string[]): void =>
      define(procedure, (at) => {
        const parameters = ['record', ...extras].map(local);
        const [record, ...values] = parameters.map((parameter) => reference(parameter, at));
        const operands = [record, reference(type, at), integer(index, at), ...values, symbol(procedure.name, at)];
        return lambda(parameters, callBuiltIn(operation, operands, scope, at), at);
      });
    if (accessor) defineAccess(accessor, '%record-field', []);
    if (modifier) defineAccess(modifier, '%set-record-field!', ['value']);
  });
  if (!nameIsTaken) define(name, (at) => reference(type, at));
}

function makeConstructor(
  type: Variable,
  fields: readonly Identifier[],
  given: readonly Identifier[],
  at: Location,
): Expression {
  const parameters = new Map(given.map((field) => [keyOf(field), local(field.name)]));
  const values = fields.map((field) => {
    const parameter = parameters.get(keyOf(field));
    return parameter ? reference(parameter, at) : unspecified(at);
  });
  return lambda([...parameters.values()], primitive('%record', [reference(type, at), ...values], at), at);
}

function requireFields(given: readonly Identifier[], fields: readonly Identifier[]): void {
  requireDistinct(given);
  const known = new Set(fields.map(keyOf));
  const stranger = given.find((field) => !known.has(keyOf(field)));
  if (stranger) throw new SourceError(stranger.at, `${quoted(stranger.name)} is not a field of this record type`);
}

function isLeftOut(part: Syntax): boolean {
  return part.kind === 'literal' && isFalse(part.value);
}
