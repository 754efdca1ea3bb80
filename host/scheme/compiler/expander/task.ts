/**
 * Expansion without the JavaScript stack. A form's expander is a generator: it yields the expansion of a subform and
 * gets back the finished expression, while `finish` keeps the suspended expanders in an array.
 */
import { SourceError } from '../../../source/source-error.ts';
import type { Expression } from '../expanded/expressions.ts';
import { subexpressions } from '../expanded/walk.ts';
import type { Budget } from './budget.ts';

/** No path from the root of a top-level expression to a leaf has more nodes than this. */
export const MAX_EXPANDED_DEPTH = 4096;

export type Task<Result = Expression> = Generator<Expansion, Result, Expression>;

/** An expression, or the work that will give one. */
export type Expansion = Expression | { next(value: Expression): IteratorResult<Expansion, Expression> };

export const TOO_DEEP = 'nests more than 4,096 levels deep';

/** Completes the expansion of a top-level form. */
export function finish(root: Expansion, budget: Budget): Expression {
  const suspended: Exclude<Expansion, Expression>[] = [];
  let current = root;
  for (;;) {
    if ('next' in current && suspended.push(current) > MAX_EXPANDED_DEPTH) throw budget.runaway(TOO_DEEP);
    if (suspended.length === 0) return checkDepth(current as Expression);
    // A task that has yet to start ignores what it is sent.
    const step = suspended[suspended.length - 1].next(current as Expression);
    if (step.done) suspended.pop();
    current = step.value;
  }
}

/** Later passes recurse, and a flat `let*` is as deep as it is long. */
function checkDepth(root: Expression): Expression {
  for (let depth = 1, level = [root]; level.length > 0; depth++, level = level.flatMap(subexpressions)) {
    if (depth > MAX_EXPANDED_DEPTH) {
      throw new SourceError(level[0].at, `the code here ${TOO_DEEP} once expanded; split it into procedures`);
    }
  }
  return root;
}
