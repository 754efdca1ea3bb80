/** Translates branches, and the common instructions that work on CR and the special registers. */
import { BRANCH_OPTIONS } from '../../../hdl/processor/architecture/conditions.ts';
import { AA, extract, LK, SPR } from '../../../hdl/processor/architecture/fields.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { SPECIAL_REGISTERS, specialRegisterName } from '../../../hdl/processor/architecture/special-registers.ts';
import { hasCoprocessor } from '../../../hdl/processor/architecture/units.ts';
import { ra, rb, rt, signed } from '../../model/operands.ts';
import { CR, CTR, LR } from '../../model/processor.ts';
import { and, apply, equal, get, invert, isZero, NOTHING, or, sequence, set, shl, shr } from '../../wasm/code.ts';
import { sub, when, xor, type Code } from '../../wasm/code.ts';
import { SPECIALS } from './arena.ts';
import { LOCALS, type Site, type Translate } from './site.ts';

const { ignoreCondition, ifSet, keepCount, ifCountZero } = BRANCH_OPTIONS;

const conditionBit = (site: Site, bit: number): Code => and(shr(site.get(CR), 31 - bit), 1);
const link = (site: Site, w: number): Code => (w & LK ? site.put(LR, site.pc + 4) : NOTHING);
const relative = (site: Site, w: number, distance: number): number => (w & AA ? distance : site.pc + distance) & ~3;

/** `check` runs first, and may look at the local `y`, which says whether the branch is taken. */
function conditional(site: Site, w: number, options: number, target: Code, check = NOTHING): Code {
  const [counts, taken] = [(options & keepCount) === 0, get(LOCALS.y)];
  const holds = options & ignoreCondition ? 1 : equal(conditionBit(site, ra(w)), options & ifSet ? 1 : 0);
  const counted = apply(options & ifCountZero ? 'i32.eq' : 'i32.ne', site.get(CTR), 1);
  return sequence(
    set(LOCALS.y, counts ? and(holds, counted) : holds),
    check,
    counts ? site.put(CTR, sub(site.get(CTR), 1)) : NOTHING,
    link(site, w),
    when(taken, site.jump(target)),
  );
}

function indirect(site: Site, w: number, options: number, register: number, check?: Code): Code {
  return sequence(set(LOCALS.x, and(site.get(register), ~3)), conditional(site, w, options, get(LOCALS.x), check));
}

function underflowCheck(site: Site, w: number): Code {
  if (!site.parameters.units.underflow || w & LK) return NOTHING;
  const base = site.arena.load('stackBase');
  const underflows = and(get(LOCALS.y), isZero(isZero(base)));
  return when(equal(site.get(REGISTERS.stack), base), site.trapIf(underflows, 'underflow'));
}

function conditionLogic(operation: (x: Code, y: Code) => Code): Translate {
  return (site, w) => {
    const result = and(operation(conditionBit(site, ra(w)), conditionBit(site, rb(w))), 1);
    const shift = 31 - rt(w);
    return site.put(CR, or(and(site.get(CR), ~(1 << shift)), shl(result, shift)));
  };
}

/** The special register that `mfspr` or `mtspr` names, if it is one that translated code has. */
function specialOperand(site: Site, w: number): { value: Code; put?: (value: Code) => Code } | undefined {
  const name = specialRegisterName(extract(SPR, w));
  if (name === 'lr' || name === 'ctr') {
    const register = name === 'lr' ? LR : CTR;
    return { value: site.get(register), put: (value) => site.put(register, value) };
  }
  const special = SPECIALS.find((other) => other === name);
  if (!special || !hasCoprocessor(site.parameters.units)) return undefined;
  const put = (value: Code): Code => site.arena.store(special, value);
  return { value: site.arena.load(special), put: SPECIAL_REGISTERS[special].writable ? put : undefined };
}

export const CONTROL = {
  b: (site, w) => sequence(link(site, w), site.jump(relative(site, w, ((w << 6) >> 6) & ~3))),
  bc: (site, w) => conditional(site, w, rt(w), relative(site, w, signed(w) & ~3)),
  bclr: (site, w) => indirect(site, w, rt(w), LR, underflowCheck(site, w)),
  bcctr: (site, w) => indirect(site, w, rt(w) | keepCount, CTR),
  rfi: (site) => site.jump(and(site.arena.load('srr0'), ~3)),

  crand: conditionLogic(and),
  crandc: conditionLogic((x, y) => and(x, invert(y))),
  creqv: conditionLogic((x, y) => invert(xor(x, y))),
  crnand: conditionLogic((x, y) => invert(and(x, y))),
  crnor: conditionLogic((x, y) => invert(or(x, y))),
  cror: conditionLogic(or),
  crorc: conditionLogic((x, y) => or(x, invert(y))),
  crxor: conditionLogic(xor),
  mfcr: (site, w) => site.set(rt(w), site.get(CR)),
  mfspr: (site, w) => {
    const special = specialOperand(site, w);
    return special && site.set(rt(w), special.value);
  },
  mtspr: (site, w) => specialOperand(site, w)?.put?.(site.get(rt(w))),
} satisfies Record<string, Translate>;
