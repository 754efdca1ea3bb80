import type { Choice } from '../choices.ts';
import { indent } from '../lines.ts';
import { areDisjoint } from '../tidy.ts';
import type { Expressions } from './expressions.ts';

/** A `when`, without whichever of its branches is empty. */
export function when(condition: string, then: readonly string[], otherwise: readonly string[] = []): string[] {
  if (then.length === 0) return otherwise.length === 0 ? [] : when(`not(${condition})`, otherwise);
  return [`when ${condition} :`, ...indent(then), ...(otherwise.length > 0 ? ['else :', ...indent(otherwise)] : [])];
}

/** The statements that connect `target` as `choice` says. `overrides` says that an earlier connect may have applied. */
export function connection(logic: Expressions, target: string, choice: Choice, overrides = false): string[] {
  const print = (inner: Choice, after = overrides): string[] => connection(logic, target, inner, after);
  switch (choice.kind) {
    case 'hold':
      return overrides ? [`connect ${target}, ${target}`] : [];
    case 'value':
      return [`connect ${target}, ${logic.value(choice.cell)}`];
    case 'if':
      return when(logic.value(choice.condition), print(choice.then), print(choice.otherwise));
    case 'switch': {
      // The last connect wins, so the default comes first, and cases that overlap come in reverse.
      const { selector, cases, otherwise } = choice;
      const disjoint = areDisjoint(cases.map(({ patterns }) => patterns));
      const after = overrides || !disjoint || otherwise.kind !== 'hold';
      const tests = (disjoint ? cases : cases.toReversed()).flatMap(({ patterns, body }) =>
        when(logic.matches(selector, patterns), print(body, after)),
      );
      return [...print(otherwise), ...tests];
    }
  }
}
