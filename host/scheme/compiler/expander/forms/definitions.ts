/** Variable definitions (R7RS section 5.3). */
import { SourceError } from '../../../../source/source-error.ts';
import { integer, lambda, local, reference, unspecified } from '../../expanded/constructors.ts';
import type { Expression, Variable } from '../../expanded/expressions.ts';
import { drop, type List } from '../../reader/syntax.ts';
import { expandProcedure } from '../body.ts';
import { callBuiltIn, expand } from '../expression.ts';
import type { Definer } from '../scan.ts';
import type { Scope } from '../scope.ts';
import { Shape } from '../shapes.ts';

export function defineForm(form: List, scope: Scope, definer: Definer): void {
  const { at } = form;
  const target = form.items[1];
  if (target?.kind !== 'list' || target.items.length === 0) {
    const shape = new Shape(form, 'variable expression');
    const [name, init] = shape.operands(1, 2);
    const variable = definer.declareVariable(shape.identifier(name));
    return definer.add({ variable, at, value: () => (init ? expand(init, scope) : unspecified(at)) });
  }
  if (target.items[0].kind === 'list') {
    throw new SourceError(target.at, 'curried definitions are not supported; return a `lambda` instead');
  }
  const shape = new Shape(form, '(name parameter ...) body ...');
  const variable = definer.declareVariable(shape.identifier(target.items[0]));
  definer.add({
    variable,
    at,
    value: () => expandProcedure(shape.formals(drop(target, 1)), shape.operands(2).slice(1), scope, at),
  });
}

/** The values wait in a vector, so that each variable has one definition and no assignment. */
export function defineValuesForm(form: List, scope: Scope, definer: Definer): void {
  const { at } = form;
  const shape = new Shape(form, '(variable ...) expression');
  const [formals, init] = shape.operands(2, 2);
  const { names, hasRest } = shape.formals(formals);
  const values: Variable = { name: 'values', scope: definer.extent };
  definer.add({
    variable: values,
    at,
    *value() {
      const producer = lambda([], yield expand(init, scope), at);
      const parameters = names.map(({ name }) => local(name));
      const references = parameters.map((parameter) => reference(parameter, at));
      const rest = hasRest ? parameters.pop() : undefined;
      const consumer = lambda(parameters, callBuiltIn('vector', references, scope, at), at, rest);
      return callBuiltIn('call-with-values', [producer, consumer], scope, at);
    },
  });
  names.forEach((name, index) => {
    const variable = definer.declareVariable(name);
    const value = (): Expression => callBuiltIn('vector-ref', [reference(values, at), integer(index, at)], scope, at);
    definer.add({ variable, at, value });
  });
}
