/** The simplified tree as S-expressions, by way of the expanded language that it is a part of. */
import type { Clause as ExpandedClause, Expression, Variable } from '../expanded/expressions.ts';
import { printForms } from '../expanded/print-expanded.ts';
import type { Clause, Node, Procedure, Step } from './tree.ts';

const at = { file: '', line: 0, column: 0 };

/** A local procedure is wrapped in its representation, as in `(%lifted (lambda ...) free ...)`. */
export function printClause(clause: Clause): string {
  const variables = new Map<object, Variable>();
  const variable = (owner: { readonly name: string }): Variable => {
    if (!variables.has(owner)) variables.set(owner, { name: owner.name, scope: 'local' });
    return variables.get(owner)!;
  };
  const reference = (owner: { readonly name: string }): Expression => ({
    kind: 'reference',
    variable: variable(owner),
    at,
  });
  const primitive = (name: string, operands: readonly Expression[]): Expression => ({
    kind: 'primitive',
    name,
    operands,
    at,
  });

  const lambda = (clauses: readonly Clause[]): Expression => {
    const convert = (one: Clause): ExpandedClause => {
      const { parameters, body } = one.definition();
      return { parameters: parameters.map(variable), rest: undefined, body: expression(body) };
    };
    return { kind: 'lambda', name: undefined, clauses: clauses.map(convert), at };
  };

  const represented = ({ representation, clauses, free }: Procedure): Expression =>
    primitive(`%${representation}`, [lambda(clauses), ...free.map(reference)]);

  const wrap = (body: Expression, step: Step): Expression => {
    if (step.kind === 'procedures') {
      const bindings = step.group.map((procedure) => ({
        variable: variable(procedure.variable),
        value: represented(procedure),
      }));
      return { kind: 'letrec', bindings, body, at };
    }
    const value = expression(step.value);
    if (step.variable) return { kind: 'let', bindings: [{ variable: variable(step.variable), value }], body, at };
    return { kind: 'begin', body: [value, ...(body.kind === 'begin' ? body.body : [body])], at };
  };

  function expression(node: Node): Expression {
    switch (node.kind) {
      case 'constant':
        return { ...node, at };
      case 'word':
        return primitive('%word', [{ kind: 'constant', value: { kind: 'integer', value: BigInt(node.value) }, at }]);
      case 'local':
      case 'global':
        return reference(node.variable);
      case 'procedure':
        return reference(node.procedure.variable);
      case 'assign':
        return { kind: 'set', variable: variable(node.variable), value: expression(node.value), at };
      case 'if':
        return {
          kind: 'if',
          test: expression(node.test),
          then: expression(node.then),
          else: expression(node.else),
          at,
        };
      case 'block':
        return node.steps.reduceRight(wrap, expression(node.result));
      case 'call':
        return {
          kind: 'call',
          operator: reference(node.clause.procedure.variable),
          operands: node.operands.map(expression),
          at,
        };
      case 'invoke':
      case 'primitive':
        return primitive(node.kind === 'invoke' ? '%invoke' : node.name, node.operands.map(expression));
    }
  }

  return printForms([{ variable: variable(clause.procedure.variable), value: lambda([clause]) }]);
}
