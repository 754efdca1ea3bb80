/** The code that a closure points at: it picks a clause by the count of arguments, and repacks them for it. */
import { branch, fixnum, local, newClause, newLocal, NULL, primitive } from '../tree/nodes.ts';
import { accepts, takesList, unpacked, UNPACKED_ARGUMENTS } from '../tree/tree.ts';
import type { Clause, Definition, Node, Procedure } from '../tree/tree.ts';

/** Its parameters are the count, then every argument that travels by itself, then the list of the others. */
export function entryOf(procedure: Procedure, wrongCount: (count: Node) => Node): Clause {
  const define = (): Definition => {
    const { clauses, at } = procedure;
    const [count, others] = [newLocal('count'), newLocal('others')];
    const given = Array.from({ length: UNPACKED_ARGUMENTS }, (_, i) => newLocal(`argument${i}`));

    const enter = (clause: Clause, length: number): Node => {
      const values = given.slice(0, length).map(local);
      const rest = [...values.splice(unpacked(clause)), length > UNPACKED_ARGUMENTS ? local(others) : NULL];
      return {
        kind: 'call',
        clause,
        operands: takesList(clause) ? [...values, primitive('%list', rest, at)] : values,
        at,
      };
    };

    const cases: [test: Node, call: Node][] = [];
    for (const clause of clauses) {
      for (let length = 0; length <= UNPACKED_ARGUMENTS; length++) {
        if (clause === clauses.find((candidate) => accepts(candidate, length)))
          cases.push([primitive('%=', [local(count), fixnum(length)], at), enter(clause, length)]);
      }
    }
    for (const clause of clauses.filter(takesList)) {
      const least = Math.max(clause.required, UNPACKED_ARGUMENTS + 1);
      cases.push([primitive(clause.variadic ? '%>=' : '%=', [local(count), fixnum(least)], at), enter(clause, least)]);
    }
    const body = cases.reduceRight(
      (otherwise, [test, call]) => branch(test, call, otherwise),
      wrongCount(local(count)),
    );
    return { parameters: [count, ...given, others], body };
  };
  return newClause(procedure, { required: 0, variadic: true }, define, { entry: true });
}
