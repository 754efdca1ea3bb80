/** A conditional branch reaches 32 KiB. Past that it becomes a short one around an unconditional branch. */
import { BRANCH_OPTIONS } from '../../hdl/processor/architecture/conditions.ts';
import { encode } from '../../hdl/processor/architecture/encoding.ts';
import type { Instruction } from './program.ts';

const { ignoreCondition, ifSet, keepCount, ifCountZero } = BRANCH_OPTIONS;

export function isRelaxable({ spelling }: Instruction): boolean {
  return spelling === 'bc' || spelling === 'bcl';
}

/** The BO that branches exactly when `options` does not. Only a branch that makes one test has one. */
function opposite(options: number): number | undefined {
  const tests = options & (ignoreCondition | keepCount);
  if (tests === keepCount) return options ^ ifSet;
  return tests === ignoreCondition ? options ^ ifCountZero : undefined;
}

export function farBranchSize(options: number): number {
  return opposite(options) === undefined ? 12 : 8;
}

/**
 * The words that stand for a `bc` or `bcl` whose target lies `distance` bytes from the first of them. A call comes
 * last, so it still returns to the next item; unlike `bcl`, it leaves LR alone when it is not taken.
 */
export function farBranch(links: boolean, options: number, bit: number, distance: number): number[] {
  const inverse = opposite(options);
  const guard =
    inverse === undefined ? [encode('bc', [options, bit, 8]), encode('b', [8])] : [encode('bc', [inverse, bit, 8])];
  return [...guard, encode(links ? 'bl' : 'b', [distance - 4 * guard.length])];
}
