/** The part of WebAssembly 2.0 that we use, by the names of its text format. */

export type ValueType = 'i32' | 'i64';

export const valueTypes: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e };

const comparisons = ['eqz', 'eq', 'ne', 'lt_s', 'lt_u', 'gt_s', 'gt_u', 'le_s', 'le_u', 'ge_s', 'ge_u'] as const;

// prettier-ignore
const arithmetic = [
  'clz', 'ctz', 'popcnt', 'add', 'sub', 'mul', 'div_s', 'div_u', 'rem_s', 'rem_u',
  'and', 'or', 'xor', 'shl', 'shr_s', 'shr_u', 'rotl', 'rotr',
] as const;

/** Instructions with consecutive opcodes. */
function family<T extends ValueType, N extends string>(
  type: T,
  first: number,
  names: readonly N[],
): Record<`${T}.${N}`, number> {
  return Object.fromEntries(names.map((name, i) => [`${type}.${name}`, first + i])) as Record<`${T}.${N}`, number>;
}

/** Instructions with no immediate operand. */
export const plainOpcodes = {
  unreachable: 0x00,
  else: 0x05,
  end: 0x0b,
  return: 0x0f,
  drop: 0x1a,
  select: 0x1b,
  ...family('i32', 0x45, comparisons),
  ...family('i64', 0x50, comparisons),
  ...family('i32', 0x67, arithmetic),
  ...family('i64', 0x79, arithmetic),
  'f64.add': 0xa0,
  'i32.wrap_i64': 0xa7,
  ...family('i64', 0xac, ['extend_i32_s', 'extend_i32_u']),
  'f64.convert_i32_s': 0xb7,
  ...family('i32', 0xc0, ['extend8_s', 'extend16_s']),
};

/** Instructions whose operand is the index of a label, function or local. */
export const indexedOpcodes = {
  br: 0x0c,
  br_if: 0x0d,
  call: 0x10,
  'local.get': 0x20,
  'local.set': 0x21,
  'local.tee': 0x22,
};

export const blockOpcodes = { block: 0x02, loop: 0x03, if: 0x04 };

/** It leads every instruction on 128-bit vectors. */
export const VECTOR_PREFIX = 0xfd;

/** The numbers that follow the prefix. */
export const vectorOpcodes = { 'i32x4.ne': 0x38, 'i32x4.bitmask': 0xa4 };

export const memoryOpcodes = {
  'v128.load': 0x00,
  'v128.store': 0x0b,
  'i32.load': 0x28,
  'i64.load': 0x29,
  'f64.load': 0x2b,
  ...family('i32', 0x2c, ['load8_s', 'load8_u', 'load16_s', 'load16_u']),
  'i64.load32_u': 0x35,
  'i32.store': 0x36,
  'i64.store': 0x37,
  'f64.store': 0x39,
  ...family('i32', 0x3a, ['store8', 'store16']),
};

export const constOpcodes: Readonly<Record<ValueType, number>> = { i32: 0x41, i64: 0x42 };

export const BR_TABLE = 0x0e;
export const CALL_INDIRECT = 0x11;
export const EMPTY_BLOCK_TYPE = 0x40;
