/** Writes `.debug_frame` (§6.4), with rules that are expressions (§2.5). */
import { half, measured, signed, text, unsigned, word, type Bytes } from './bytes.ts';
import { COMMON_ENTRY, FRAME, LINK_COLUMN, OPERATION } from './codes.ts';

/** Code for a stack machine, which leaves a word on top. */
export type Expression = Bytes;

/** In the rule for a register, it is on the stack already. So it can only be the first thing that a rule computes. */
export const FRAME_ADDRESS: Expression = [];

export const constant = (value: number): Expression => [OPERATION.constant, ...signed(value | 0)];
export const load = (address: Expression): Expression => [...address, OPERATION.load];
export const plus = (a: Expression, b: Expression): Expression => [...a, ...b, OPERATION.plus];
export const minus = (a: Expression, b: Expression): Expression => [...a, ...b, OPERATION.minus];

export function register(column: number, offset = 0): Expression {
  return [OPERATION.register, ...unsigned(column), ...signed(offset)];
}

export function choose(test: Expression, nonzero: Expression, zero: Expression): Expression {
  const otherwise = [...zero, OPERATION.skip, ...half(nonzero.length)];
  return [...test, OPERATION.branch, ...half(otherwise.length), ...otherwise, ...nonzero];
}

export interface FrameRules {
  readonly frameAddress: Expression;
  /** The caller's registers, by column. A frame with no rule for `LINK_COLUMN` is the outermost. */
  readonly caller: ReadonlyMap<number, Expression>;
}

export interface FrameRange {
  readonly address: number;
  readonly bytes: number;
  readonly rules: FrameRules;
}

const block = (expression: Expression): Bytes => [...unsigned(expression.length), ...expression];

/** Rules are long and few, so each set goes in one common entry, and the entry for a range only points at that. */
export function writeFrames(ranges: readonly FrameRange[]): Bytes {
  const entries: Bytes[] = [];
  const offsets = new Map<FrameRules, number>();
  let end = 0;
  const add = (...parts: Bytes[]): number => {
    const body = parts.flat();
    while (body.length % 4 !== 0) body.push(FRAME.nop);
    const offset = end;
    entries.push(measured([body]));
    end += 4 + body.length;
    return offset;
  };
  for (const { address, bytes, rules } of ranges) {
    if (!offsets.has(rules)) offsets.set(rules, add(...commonEntry(rules)));
    add(word(offsets.get(rules)!), word(address), word(bytes));
  }
  return entries.flat();
}

function commonEntry({ frameAddress, caller }: FrameRules): Bytes[] {
  const [version, augmentation, codeUnit, dataUnit] = [[1], text(''), unsigned(4), signed(-4)];
  return [
    ...[word(COMMON_ENTRY), version, augmentation, codeUnit, dataUnit, [LINK_COLUMN]],
    [FRAME.defineExpression, ...block(frameAddress)],
    caller.has(LINK_COLUMN) ? [] : [FRAME.undefined, LINK_COLUMN],
    ...[...caller].map(([column, value]) => [FRAME.valueExpression, ...unsigned(column), ...block(value)]),
  ];
}
