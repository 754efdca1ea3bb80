/** Translates arithmetic, logic and compares. */
import { TRAP_CONDITIONS } from '../../../hdl/processor/architecture/conditions.ts';
import { OE, RC } from '../../../hdl/processor/architecture/fields.ts';
import { XER_BITS } from '../../../hdl/processor/architecture/special-registers.ts';
import { rotateMask } from '../../model/logic.ts';
import { bf, ra, rb, rt, signed, unsigned } from '../../model/operands.ts';
import { XER } from '../../model/processor.ts';
import { add, and, apply, below, choose, equal, get, invert, isZero, less, NOTHING, or } from '../../wasm/code.ts';
import { sequence, set, shl, shr, xor, type Code } from '../../wasm/code.ts';
import { LOCALS, type Site, type Translate } from './site.ts';

type Operand = (site: Site, word: number) => Code;

const a: Operand = (site, w) => site.get(ra(w));
const notA: Operand = (site, w) => invert(a(site, w));
const b: Operand = (site, w) => site.get(rb(w));
const s: Operand = (site, w) => site.get(rt(w));
const immediate: Operand = (_, w) => signed(w);
const carry: Operand = (site) => shr(and(site.get(XER), XER_BITS.ca), Math.log2(XER_BITS.ca));
const [zero, one, ones] = [0, 1, -1].map((value) => (): Code => value);
const [x, y, value] = [get(LOCALS.x), get(LOCALS.y), get(LOCALS.value)];

function finish(site: Site, register: number, variant: number, result: Code, overflow?: Code): Code {
  const { so, ov } = XER_BITS;
  const xer = site.get(XER);
  return sequence(
    site.set(register, result),
    overflow !== undefined && variant & OE ? site.put(XER, choose(overflow, or(xer, so | ov), and(xer, ~ov))) : NOTHING,
    variant & RC ? site.compare(0, value, 0) : NOTHING,
  );
}

function setCarry(site: Site, bit: Code): Code {
  return site.put(XER, or(and(site.get(XER), ~XER_BITS.ca), shl(bit, Math.log2(XER_BITS.ca))));
}

/** An immediate form has a fixed `variant`, since its own bits there are part of the number. */
function adding(first: Operand, second: Operand, carryIn: Operand, variant?: number): (site: Site, w: number) => Code {
  return (site, w) =>
    sequence(
      set(LOCALS.x, first(site, w)),
      set(LOCALS.y, second(site, w)),
      finish(site, rt(w), variant ?? w, add(add(x, y), carryIn(site, w)), less(and(xor(x, value), xor(y, value)), 0)),
    );
}

function carrying(...sum: Parameters<typeof adding>): Translate {
  return (site, w) =>
    sequence(adding(...sum)(site, w), setCarry(site, shr(or(and(x, y), and(or(x, y), invert(value))), 31)));
}

/** A multiply or divide of `x` and `y`. */
function arithmetic(result: Code, overflow: Code = 0, isAwkward?: Code): Translate {
  return (site, w) =>
    sequence(
      set(LOCALS.x, a(site, w)),
      set(LOCALS.y, b(site, w)),
      isAwkward === undefined ? NOTHING : site.deferIf(isAwkward),
      finish(site, rt(w), w, result, overflow),
    );
}

function upperProduct(extend: 'i64.extend_i32_s' | 'i64.extend_i32_u'): Code {
  const product = apply('i64.mul', apply(extend, x), apply(extend, y));
  return apply('i32.wrap_i64', apply('i64.shr_u', product, apply(extend, 32)));
}

function logic(result: (s: Code, b: Code, word: number) => Code, variant?: number): Translate {
  return (site, w) => finish(site, ra(w), variant ?? w, result(s(site, w), b(site, w), w));
}

const rotated = (source: Code, amount: Code, w: number): Code => and(apply('i32.rotl', source, amount), rotateMask(w));

function shiftAlgebraic(site: Site, w: number, amount: Code): Code {
  const lost = or(below(31, y), apply('i32.ne', shl(value, y), x));
  return sequence(
    set(LOCALS.x, s(site, w)),
    set(LOCALS.y, amount),
    finish(site, ra(w), w, apply('i32.shr_s', x, choose(below(31, y), 31, y))),
    setCarry(site, and(less(x, 0), lost)),
  );
}

function trapping(second: Operand): Translate {
  return (site, w) => {
    const [p, q] = [a(site, w), second(site, w)];
    const tests = { lt: less(p, q), gt: less(q, p), eq: equal(p, q), llt: below(p, q), lgt: below(q, p) };
    const asked = (Object.keys(tests) as (keyof typeof tests)[]).filter((name) => rt(w) & TRAP_CONDITIONS[name]);
    return sequence(...asked.map((name) => site.deferIf(tests[name])));
  };
}

export const COMPUTATION = {
  addi: (site, w) => site.set(rt(w), add(site.base(ra(w)), signed(w))),
  addis: (site, w) => site.set(rt(w), add(site.base(ra(w)), w << 16)),
  addic: carrying(a, immediate, zero, 0),
  'addic.': carrying(a, immediate, zero, RC),
  subfic: carrying(notA, immediate, one, 0),
  add: adding(a, b, zero),
  addc: carrying(a, b, zero),
  adde: carrying(a, b, carry),
  addme: carrying(a, ones, carry),
  addze: carrying(a, zero, carry),
  subf: adding(notA, b, one),
  subfc: carrying(notA, b, one),
  subfe: carrying(notA, b, carry),
  subfme: carrying(notA, ones, carry),
  subfze: carrying(notA, zero, carry),
  neg: adding(notA, zero, one),

  mulli: (site, w) => site.set(rt(w), apply('i32.mul', a(site, w), signed(w))),
  mullw: arithmetic(apply('i32.mul', x, y), xor(upperProduct('i64.extend_i32_s'), apply('i32.shr_s', value, 31))),
  mulhw: arithmetic(upperProduct('i64.extend_i32_s')),
  mulhwu: arithmetic(upperProduct('i64.extend_i32_u')),
  divw: arithmetic(apply('i32.div_s', x, y), 0, below(add(y, 1), 2)),
  divwu: arithmetic(apply('i32.div_u', x, y), 0, isZero(y)),

  cmp: (site, w) => site.compare(bf(w), a(site, w), b(site, w)),
  cmpi: (site, w) => site.compare(bf(w), a(site, w), signed(w)),
  cmpl: (site, w) => site.compare(bf(w), a(site, w), b(site, w), below),
  cmpli: (site, w) => site.compare(bf(w), a(site, w), unsigned(w), below),
  tw: trapping(b),
  twi: trapping(immediate),

  'andi.': logic((p, _, w) => and(p, unsigned(w)), RC),
  'andis.': logic((p, _, w) => and(p, w << 16), RC),
  ori: logic((p, _, w) => or(p, unsigned(w)), 0),
  oris: logic((p, _, w) => or(p, w << 16), 0),
  xori: logic((p, _, w) => xor(p, unsigned(w)), 0),
  xoris: logic((p, _, w) => xor(p, w << 16), 0),
  and: logic(and),
  andc: logic((p, q) => and(p, invert(q))),
  or: logic(or),
  orc: logic((p, q) => or(p, invert(q))),
  xor: logic(xor),
  nand: logic((p, q) => invert(and(p, q))),
  nor: logic((p, q) => invert(or(p, q))),
  eqv: logic((p, q) => invert(xor(p, q))),
  extsb: logic((p) => apply('i32.extend8_s', p)),
  extsh: logic((p) => apply('i32.extend16_s', p)),
  cntlzw: logic((p) => apply('i32.clz', p)),

  rlwinm: logic((p, _, w) => rotated(p, rb(w), w)),
  rlwnm: logic(rotated),
  rlwimi: (site, w) => finish(site, ra(w), w, or(rotated(s(site, w), rb(w), w), and(a(site, w), ~rotateMask(w)))),
  slw: logic((p, q) => choose(and(q, 32), 0, shl(p, q))),
  srw: logic((p, q) => choose(and(q, 32), 0, shr(p, q))),
  sraw: (site, w) => shiftAlgebraic(site, w, and(b(site, w), 63)),
  srawi: (site, w) => shiftAlgebraic(site, w, rb(w)),
} satisfies Record<string, Translate>;
