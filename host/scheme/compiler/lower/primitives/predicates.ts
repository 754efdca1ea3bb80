/** Comparisons and type tests. One whose outcome is already known costs nothing. */
import { HEADER, TAG_MASK, TAGS, TYPES, WORD_BYTES } from '../../../../../hdl/processor/architecture/objects.ts';
import { A_FIXNUM, decide, HEADER_SHIFT, NO_POINTER, RECORD_TYPE, type Bits } from '../../flow/bits.ts';
import { constant, type Builder, type Join } from '../../flow/builder.ts';
import { REACH, type Operand, type Relation, type Test } from '../../flow/flow.ts';
import type { Global } from '../../tree/tree.ts';
import { loadFrom } from './memory.ts';
import { fixed, type Primitive, type Primitives } from './primitive.ts';

const HOLDS: Readonly<Record<Relation, (a: number, b: number) => boolean>> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};

const MIRRORED = { eq: 'eq', ne: 'ne', lt: 'gt', le: 'ge', gt: 'lt', ge: 'le' } as const;

const EQUAL: Test = { kind: 'compare', relation: 'eq', unsigned: false };

/** From a pointer that is tagged `other` to the low byte of its header. */
const TYPE_BYTE = constant(WORD_BYTES - 1 - TAGS.other);

export function compare(
  flow: Builder,
  relation: Relation,
  yes: Join,
  no: Join,
  a: Operand,
  b: Operand,
  unsigned = false,
): void {
  if (a.kind === 'constant' && b.kind === 'constant') {
    const holds = unsigned ? HOLDS[relation](a.value >>> 0, b.value >>> 0) : HOLDS[relation](a.value, b.value);
    return flow.jump(holds ? yes : no);
  }
  if (a.kind === 'constant') return compare(flow, MIRRORED[relation], yes, no, b, a, unsigned);
  if (relation === 'ne') return compare(flow, 'eq', no, yes, a, b);
  if (relation === 'eq' && decide(flow.known(a), flow.known(b)) === false) return flow.jump(no);
  const subjects = relation === 'eq' && b.kind === 'constant' ? [a] : [];
  flow.branch({ kind: 'compare', relation, unsigned }, [a, b], yes, no, subjects, flow.known(b));
}

function testBits(flow: Builder, yes: Join, no: Join, value: Operand, pattern: Bits): void {
  const isFact = pattern.mask >>> HEADER_SHIFT === 0;
  const outcome =
    value.kind === 'constant'
      ? (value.value & pattern.mask) === pattern.bits
      : isFact
        ? decide(flow.known(value), pattern)
        : undefined;
  if (outcome !== undefined) return flow.jump(outcome ? yes : no);
  flow.branch({ kind: 'bits', ...pattern }, [value], yes, no, isFact ? [value] : [], pattern);
}

export function testFixnums(flow: Builder, yes: Join, no: Join, a: Operand, b: Operand): void {
  const [first, second] = [a, b].map((operand) => decide(flow.known(operand), A_FIXNUM));
  if (first === false || second === false) return flow.jump(no);
  if (first || second || a === b) return testBits(flow, yes, no, first ? b : a, A_FIXNUM);
  flow.branch({ kind: 'bits', ...A_FIXNUM }, [a, b], yes, no, [a, b], A_FIXNUM);
}

/** Whether a value is tagged `other` and the low byte of its header matches. */
function testHeader(flow: Builder, yes: Join, no: Join, value: Operand, mask: number, bits: number): void {
  const pattern = { mask: mask << HEADER_SHIFT, bits: bits << HEADER_SHIFT };
  const tagged = flow.join();
  testBits(flow, tagged, no, value, { mask: TAG_MASK, bits: TAGS.other });
  flow.resume(tagged);
  const outcome = decide(flow.known(value), pattern);
  if (outcome !== undefined) return flow.jump(outcome ? yes : no);
  const type = loadFrom(flow, value, TAGS.other, TYPE_BYTE, 1, flow.rawTemp());
  if (mask === HEADER.typeMask) flow.branch(EQUAL, [type, constant(bits, true)], yes, no, [value], pattern);
  else flow.branch({ kind: 'bits', mask, bits }, [type], yes, no, [value], pattern);
}

/** A type is never on the stack, so the comparison need not look for a stale pointer. */
function testInstance(flow: Builder, yes: Join, no: Join, value: Operand, type: Operand): void {
  const { shift, max } = RECORD_TYPE;
  const number = (type.kind === 'temp' && (type.identity as Global | undefined)?.recordType) || Infinity;
  const pattern = number <= max ? { mask: max << shift, bits: number << shift } : undefined;
  const outcome = pattern && decide(flow.known(value), pattern);
  if (outcome !== undefined) return flow.jump(outcome ? yes : no);
  const [tagged, record] = [flow.join(), flow.join()];
  testBits(flow, tagged, no, value, { mask: TAG_MASK, bits: TAGS.other });
  flow.resume(tagged);
  // Every object has a second word. Loading both before either test leaves no cycle empty.
  loadFrom(flow, value, TAGS.other, TYPE_BYTE, 1, flow.rawTemp());
  const actual = loadFrom(flow, value, TAGS.other, constant(WORD_BYTES - TAGS.other), 4, flow.rawTemp());
  testHeader(flow, record, no, value, HEADER.typeMask, TYPES.record);
  flow.resume(record);
  flow.branch(EQUAL, [actual, type], yes, no, pattern ? [value] : [], pattern);
}

/** A stale pointer can be `eq?` only to another pointer that the program has made. */
function testIdentity(flow: Builder, yes: Join, no: Join, a: Operand, b: Operand): void {
  const isMade = (operand: Operand): boolean => operand.kind === 'temp' && !decide(flow.known(operand), NO_POINTER);
  const mayBeStale = flow.placement === 'frame' && Math.max(flow.reach(a), flow.reach(b)) > REACH.HEAP;
  if (mayBeStale && isMade(a) && isMade(b) && a !== b) flow.branch({ kind: 'identity' }, [a, b], yes, no);
  else compare(flow, 'eq', yes, no, a, b);
}

function comparison(signature: string, relation: Relation, unsigned = false): Primitive {
  return { signature, test: (flow, yes, no, a, b) => compare(flow, relation, yes, no, a, b, unsigned) };
}

export const PREDICATES: Primitives = {
  '%=': comparison('ww', 'eq'),
  '%<': comparison('ww', 'lt'),
  '%<=': comparison('ww', 'le'),
  '%>': comparison('ww', 'gt'),
  '%>=': comparison('ww', 'ge'),
  '%u<': comparison('ww', 'lt', true),
  '%u<=': comparison('ww', 'le', true),
  '%fx=': comparison('vv', 'eq'),
  '%fx<': comparison('vv', 'lt'),
  '%fx<=': comparison('vv', 'le'),
  '%fx>': comparison('vv', 'gt'),
  '%fx>=': comparison('vv', 'ge'),
  '%fxu<': comparison('vv', 'lt', true),
  '%fxu<=': comparison('vv', 'le', true),
  '%eq?': { signature: 'vv', test: testIdentity },
  '%instance?': { signature: 'vv', test: testInstance },
  '%fixnums?': { signature: 'vv', test: testFixnums },
  '%constant?': { signature: 'v', test: (flow, yes, no, value) => flow.jump(value.kind === 'constant' ? yes : no) },
  '%bits?': {
    signature: 'vww',
    test: (flow, yes, no, value, mask, bits) =>
      testBits(flow, yes, no, value, { mask: fixed(mask), bits: fixed(bits) }),
  },
  '%type?': {
    signature: 'vww?',
    test: (flow, yes, no, value, type, mask = constant(HEADER.typeMask)) =>
      testHeader(flow, yes, no, value, fixed(mask), fixed(type)),
  },
};
