/** FIRRTL's primitive operations, from the specification's tables of argument types, result types and widths. */

export interface Ground {
  kind: 'UInt' | 'SInt';
  width: number;
}

interface Primitive {
  /** The numbers of arguments and of parameters. */
  arity: [number, number];
  type(args: Ground[], parameters: number[]): Ground;
  /** From the arguments' numeric values. The caller wraps the result to its type. */
  value(values: bigint[], parameters: bigint[], args: Ground[]): bigint | boolean;
}

const UInt = (width: number): Ground => ({ kind: 'UInt', width });
const like = ({ kind }: Ground, width: number): Ground => ({ kind, width });

function provided(condition: boolean, type: Ground): Ground {
  if (!condition) throw new Error('a primitive operation has arguments or parameters that it does not allow');
  return type;
}

function binary(
  type: (a: Ground, b: Ground) => Ground,
  value: (a: bigint, b: bigint, right: Ground) => bigint | boolean,
): Primitive {
  return {
    arity: [2, 0],
    type: ([a, b]) => provided(a.kind === b.kind, type(a, b)),
    value: ([a, b], _, types) => value(a, b, types[1]),
  };
}

function unary(
  parameters: number,
  type: (a: Ground, ...n: number[]) => Ground,
  value: (a: bigint, n: bigint, of: Ground) => bigint | boolean,
): Primitive {
  return {
    arity: [1, parameters],
    type: ([a], n) => type(a, ...n),
    value: ([a], n, [of]) => value(a, n.at(-1) ?? 0n, of),
  };
}

const widest = (a: Ground, b: Ground): number => Math.max(a.width, b.width);
const sum = (a: Ground, b: Ground): Ground => like(a, widest(a, b) + 1);
const bitwise = (a: Ground, b: Ground): Ground => UInt(widest(a, b));
const bit = (): Ground => UInt(1);
const same = (a: bigint): bigint => a;

// prettier-ignore
export const PRIMITIVES: Readonly<Record<string, Primitive>> = {
  add: binary(sum, (a, b) => a + b),
  sub: binary(sum, (a, b) => a - b),
  mul: binary((a, b) => like(a, a.width + b.width), (a, b) => a * b),
  eq: binary(bit, (a, b) => a === b),
  neq: binary(bit, (a, b) => a !== b),
  lt: binary(bit, (a, b) => a < b),
  geq: binary(bit, (a, b) => a >= b),
  and: binary(bitwise, (a, b) => a & b),
  or: binary(bitwise, (a, b) => a | b),
  xor: binary(bitwise, (a, b) => a ^ b),
  cat: binary((a, b) => UInt(a.width + b.width), (a, b, { width }) => (a << BigInt(width)) | BigInt.asUintN(width, b)),
  not: unary(0, (a) => UInt(a.width), (a) => ~a),
  orr: unary(0, bit, (a) => a !== 0n),
  xorr: unary(0, bit, (a, _, { width }) => BigInt.asUintN(width, a).toString(2).split('1').length % 2 === 0),
  asUInt: unary(0, (a) => UInt(a.width), same),
  asSInt: unary(0, (a) => ({ kind: 'SInt', width: a.width }), same),
  pad: unary(1, (a, n) => like(a, Math.max(a.width, n)), same),
  shl: unary(1, (a, n) => like(a, a.width + n), (a, n) => a << n),
  shr: unary(1, (a, n) => like(a, Math.max(a.width - n, a.kind === 'SInt' ? 1 : 0)), (a, n) => a >> n),
  tail: unary(1, (a, n) => provided(n <= a.width, UInt(a.width - n)), same),
  bits: unary(2, (a, hi, lo) => provided(lo <= hi && hi < a.width, UInt(hi - lo + 1)), (a, lo) => a >> lo),
  dshl: {
    arity: [2, 0],
    type: ([a, b]) => provided(b.kind === 'UInt', like(a, a.width + 2 ** b.width - 1)),
    value: ([a, b]) => a << b,
  },
  dshr: { arity: [2, 0], type: ([a, b]) => provided(b.kind === 'UInt', a), value: ([a, b]) => a >> b },
};
