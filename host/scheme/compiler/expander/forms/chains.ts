/** Tests that are made in turn. Later passes recurse, so a long run of them is regrouped to keep the tree shallow. */
import type { Location } from '../../../../source/location.ts';
import {
  boolean,
  branch,
  integer,
  letOne,
  local,
  primitive,
  reference,
  sequence,
} from '../../expanded/constructors.ts';
import type { Expression, Variable } from '../../expanded/expressions.ts';

const LONGEST_CHAIN = 32;

/** Regrouping clauses costs a few compares at run time, so it waits for more than people write by hand. */
const MOST_NESTED_ARMS = 256;

/** A clause of `cond` or `case`. */
export interface Arm {
  readonly test: Expression;
  readonly body: Expression;
  /** What the body calls the value of the test, if it uses that. */
  readonly value?: Variable;
  readonly at: Location;
}

/** `(or first second)`. */
export function either(first: Expression, second: Expression, at: Location): Expression {
  const value = local('test');
  return letOne(value, first, branch(reference(value, at), reference(value, at), second, at), at);
}

/** Folds from the right. `link` is associative, so a long chain can be halved. */
export function chain(
  tests: readonly Expression[],
  link: (first: Expression, rest: Expression) => Expression,
): Expression | undefined {
  if (tests.length === 0) return undefined;
  if (tests.length <= LONGEST_CHAIN) return tests.reduceRight((rest, first) => link(first, rest));
  const half = tests.length >> 1;
  return link(chain(tests.slice(0, half), link)!, chain(tests.slice(half), link)!);
}

/** Runs the body of the first arm whose test holds, or else `last`. */
export function firstOf(arms: readonly Arm[], last: Expression): Expression {
  if (arms.length > MOST_NESTED_ARMS) return byNumber(arms, last);
  return arms.reduceRight(
    (otherwise, { test, body, value, at }) =>
      value
        ? letOne(value, test, branch(reference(value, at), body, otherwise, at), at)
        : branch(test, body, otherwise, at),
    last,
  );
}

/** An `or` of the tests gives the number of an arm, and a binary search finds its body, still in tail position. */
function byNumber(arms: readonly Arm[], last: Expression): Expression {
  const [{ at: start }] = arms;
  const [chosen, latest] = [local('clause'), local('test')];
  const numbers = arms.map(({ test, value, at }, i) => {
    const kept = value
      ? sequence([{ kind: 'set', variable: latest, value: test, at }, reference(latest, at)], at)
      : test;
    return branch(kept, integer(i, at), boolean(false, at), at);
  });
  const bodies = arms.map(({ body, value, at }) => (value ? letOne(value, reference(latest, at), body, at) : body));
  const search = (low: number, high: number): Expression => {
    if (low === high) return bodies[low] ?? last;
    const middle = (low + high) >> 1;
    const inLowerHalf = primitive('%fx<=', [reference(chosen, start), integer(middle, start)], start);
    return branch(inLowerHalf, search(low, middle), search(middle + 1, high), start);
  };
  const number = chain([...numbers, integer(arms.length, start)], (first, rest) => either(first, rest, start))!;
  return letOne(latest, boolean(false, start), letOne(chosen, number, search(0, arms.length), start), start);
}
