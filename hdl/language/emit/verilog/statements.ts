import type { CellId, Pattern } from '../../netlist/netlist.ts';
import { printPattern } from '../../netlist/print.ts';
import { ones } from '../../netlist/semantics.ts';
import type { Choice } from '../choices.ts';
import { indent } from '../lines.ts';
import { areDisjoint } from '../tidy.ts';
import { literal } from './constants.ts';
import type { Expressions } from './expressions.ts';

/** `head` and the statement that it governs, on one line if that is a plain assignment. */
export function govern(head: string, body: readonly string[]): string[] {
  if (body.length === 1 && !body[0].startsWith('if ')) return [`${head} ${body[0]}`];
  return [`${head} begin`, ...indent(body), 'end'];
}

/** An `if` statement. An empty `otherwise` is left out, and one that is an `if` continues the chain. */
export function ifElse(condition: string, then: readonly string[], otherwise: readonly string[]): string[] {
  const lines = govern(`if (${condition})`, then);
  if (otherwise.length === 0) return lines;
  const head = lines.length > 1 ? `${lines.pop()} else` : 'else';
  const [first, ...rest] = otherwise;
  return [...lines, ...(first.startsWith('if ') ? [`${head} ${first}`, ...rest] : govern(head, otherwise))];
}

/** The one statement, or none, that assigns `target` as `choice` says. */
export function assignment(logic: Expressions, target: CellId, operator: '=' | '<=', choice: Choice): string[] {
  const print = (inner: Choice): string[] => assignment(logic, target, operator, inner);
  switch (choice.kind) {
    case 'hold':
      return [];
    case 'value':
      return [`${logic.value(target)} ${operator} ${logic.value(choice.cell, logic.enumerationOf(target))};`];
    case 'if':
      if (choice.then.kind === 'hold') return ifElse(logic.negation(choice.condition), print(choice.otherwise), []);
      return ifElse(logic.value(choice.condition), print(choice.then), print(choice.otherwise));
    case 'switch': {
      const { selector, cases, otherwise } = choice;
      const { head, label } = caseStyle(
        logic,
        selector,
        cases.map(({ patterns }) => patterns),
      );
      const item = (labels: string, body: Choice): string[] =>
        govern(`${labels}:`, body.kind === 'hold' ? [';'] : print(body));
      const items = cases.flatMap(({ patterns, body }) => item(patterns.map(label).join(', '), body));
      return [head, ...indent([...items, ...item('default', otherwise)]), 'endcase'];
    }
  }
}

/** Yosys takes time exponential in the width of a `casez`, so a wider one is written as tests of masked bits. */
const MAX_CASEZ_WIDTH = 12;

interface CaseStyle {
  readonly head: string;
  label(pattern: Pattern): string;
}

function caseStyle(logic: Expressions, selector: CellId, cases: readonly (readonly Pattern[])[]): CaseStyle {
  const { width } = logic.module.cells[selector];
  const subject = logic.value(selector);
  if (cases.flat().every(({ mask }) => mask === ones(width))) {
    const enumeration = logic.enumerationOf(selector);
    return { head: `case (${subject})`, label: ({ value }) => logic.constants.print(width, value, enumeration) };
  }
  if (width <= MAX_CASEZ_WIDTH) {
    return {
      head: `casez (${subject})`,
      label: (pattern) => `${width}'b${printPattern(pattern, width).replaceAll('-', '?')}`,
    };
  }
  return {
    head: `${areDisjoint(cases) ? '(* parallel_case *) ' : ''}case (1'b1)`,
    label: ({ value, mask }) => `(${subject} & ${literal(width, mask)}) == ${literal(width, value)}`,
  };
}
