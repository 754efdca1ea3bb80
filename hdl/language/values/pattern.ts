import type { Pattern } from '../netlist/netlist.ts';
import { ones } from '../netlist/semantics.ts';
import { constantOf } from '../elaboration/net.ts';
import { DesignError } from '../elaboration/site.ts';
import { describeValue, SHAPE, type Value } from './shape.ts';

/** What `label` matches in `subject`: a number, a member's name, or bits with `-` for "either" and `_` to space them. */
export function patternOf(subject: Value, label: unknown): Pattern {
  const shape = subject[SHAPE];
  if (typeof label !== 'string' || shape.leaves[0].enumeration) {
    const value = constantOf(shape.netsOf(label, () => describeValue(subject))[0]);
    if (value === undefined) throw new DesignError(`a case of ${describeValue(subject)} must be a constant`);
    return { value, mask: ones(shape.width) };
  }
  const digits = label.replace(/[_ ]/g, '');
  if (!/^[01-]+$/.test(digits) || digits.length !== shape.width) {
    throw new DesignError(
      `a pattern for ${describeValue(subject)} needs ${shape.width} digits, each 0, 1 or -, not '${label}'`,
    );
  }
  return {
    value: BigInt(`0b${digits.replaceAll('-', '0')}`),
    mask: BigInt(`0b${digits.replaceAll('0', '1').replaceAll('-', '0')}`),
  };
}

/** Whether every value matches one of `patterns`. */
export function coversEverything(patterns: readonly Pattern[]): boolean {
  if (patterns.length === 0) return false;
  if (patterns.some(({ mask }) => mask === 0n)) return true;
  const bit = patterns[0].mask & -patterns[0].mask;
  return [0n, bit].every((level) =>
    coversEverything(
      patterns
        .filter(({ value, mask }) => (value & bit) === (level & mask))
        .map(({ value, mask }) => ({ value: value & ~bit, mask: mask & ~bit })),
    ),
  );
}
