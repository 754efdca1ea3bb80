import type { Logic, Pattern } from './netlist.ts';

/** The largest unsigned value of `width` bits. */
export function ones(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

/** The index of the first case that matches `value`, or the number of cases if none does. */
export function matchingCase(cases: readonly (readonly Pattern[])[], value: bigint): number {
  const index = cases.findIndex((patterns) => patterns.some((pattern) => (value & pattern.mask) === pattern.value));
  return index < 0 ? cases.length : index;
}

/** The definition of every logic cell: its value, given the values and widths of its arguments. */
export function evaluate(logic: Logic, width: number, args: readonly bigint[], widths: readonly number[]): bigint {
  return BigInt.asUintN(width, unbounded(logic, width, args, widths));
}

function unbounded(logic: Logic, width: number, args: readonly bigint[], widths: readonly number[]): bigint {
  const [a, b] = args;
  switch (logic.op) {
    case 'const':
      return logic.value;
    case 'wire':
      return a;
    case 'not':
      return ~a;
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'shl':
      return b < width ? a << b : 0n;
    case 'shr':
      return a >> b;
    case 'sar':
      return BigInt.asIntN(width, a) >> b;
    case 'eq':
      return BigInt(a === b);
    case 'ult':
      return BigInt(a < b);
    case 'slt':
      return BigInt(BigInt.asIntN(widths[0], a) < BigInt.asIntN(widths[1], b));
    case 'parity':
      return BigInt(a.toString(2).replaceAll('0', '').length % 2);
    case 'slice':
      return a >> BigInt(logic.offset);
    case 'concat':
      return args.reduce((high, low, i) => (high << BigInt(widths[i])) | low, 0n);
    case 'sext':
      return BigInt.asIntN(widths[0], a);
    case 'mux':
      return a === 1n ? b : args[2];
    case 'switch':
      return args[1 + matchingCase(logic.cases, a)];
  }
}
