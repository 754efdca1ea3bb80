/** Translates aligned loads and stores, and the coprocessor's checks on them. */
import { PAGE, PAGE_BYTES, STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { POINTER_BIT } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import { bf, ra, rb, rt, signed } from '../../model/operands.ts';
import type { AccessSize } from '../../model/processor.ts';
import { access, add, and, below, get, isZero, less, NOTHING, sequence, set } from '../../wasm/code.ts';
import { shr, when, xor, type Code } from '../../wasm/code.ts';
import { isStackPointer } from './arena.ts';
import { LOCALS, type Site, type Translate } from './site.ts';

type Offset = (site: Site, word: number) => Code;

const displaced: Offset = (_, w) => signed(w);
const indexed: Offset = (site, w) => site.get(rb(w));
const [address, place] = [get(LOCALS.address), get(LOCALS.place)];

const LOADS = { 1: 'i32.load8_u', 2: 'i32.load16_u', 4: 'i32.load' } as const;
const STORES = { 1: 'i32.store8', 2: 'i32.store16', 4: 'i32.store' } as const;

function checkFresh(site: Site, register: number): Code {
  if (!site.parameters.units.forwarding) return NOTHING;
  const value = site.get(register);
  const check = site.trapIf(site.arena.markAt(value), 'forwarding', register);
  return when(site.arena.inStack(value, POINTER_BIT, POINTER_BIT), check);
}

function guard(site: Site, w: number, cause: TrapCause): Code {
  const value = site.get(rt(w));
  return site.trapIf(and(isStackPointer(value), less(value, address)), cause, rt(w));
}

function effectiveAddress(site: Site, w: number, offset: Offset, size: AccessSize, hasTraps = false): Code {
  // A stale base is odd, so with an even displacement the access is misaligned, and the interpreter will see to it.
  const isCaughtLater = offset === displaced && size > 1 && w % 2 === 0 && !hasTraps;
  const fresh = ra(w) === 0 || isCaughtLater ? NOTHING : checkFresh(site, ra(w));
  return sequence(fresh, set(LOCALS.address, add(site.base(ra(w)), offset(site, w))));
}

/** Sets the local `address` for an instruction that makes no access, and whose displacement is in words. */
function wordAddress(site: Site, w: number): Code {
  return set(LOCALS.address, add(site.base(ra(w)), signed(w & ~3)));
}

/** Finds the `place` of `address` in the model's words, and runs `inMain` or `inCache`. */
function locate(site: Site, size: AccessSize, needed: number, inMain = NOTHING, inCache = NOTHING): Code {
  const { memoryBytes, guarded } = site.parameters;
  const page = access('i32.load8_u', site.arena.pages.byteOffset, shr(address, Math.log2(PAGE_BYTES)));
  // The words are little-endian, so a byte or halfword lies at the other end of its word.
  const swapped = size === 4 ? address : xor(address, 4 - size);
  return when(
    site.arena.inStack(address, size - 1),
    sequence(inCache, set(LOCALS.place, add(swapped, memoryBytes - STACK_ADDRESS))),
    sequence(
      site.deferIf(isZero(site.arena.inMain(address, size))),
      guarded ? site.deferIf(isZero(and(page, needed))) : NOTHING,
      inMain,
      set(LOCALS.place, swapped),
    ),
  );
}

function load(size: AccessSize, offset: Offset, updates: boolean, name?: 'i32.load16_s'): Translate {
  return (site, w) => {
    if (updates && (ra(w) === 0 || ra(w) === rt(w) || rt(w) === REGISTERS.stack)) return undefined;
    return sequence(
      effectiveAddress(site, w, offset, size),
      locate(site, size, PAGE.readable),
      updates ? site.set(ra(w), address) : NOTHING,
      site.set(rt(w), access(name ?? LOADS[size], site.arena.words.byteOffset, place)),
    );
  };
}

function store(size: AccessSize, offset: Offset, form: 'plain' | 'update' | 'checked'): Translate {
  return (site, w) => {
    const { arena } = site;
    const updates = form === 'update';
    if (updates && ra(w) === 0) return undefined;
    const pushes = updates && ra(w) === REGISTERS.stack;
    const clearMark = site.parameters.units.forwarding ? arena.setMark(address, 0) : NOTHING;
    return sequence(
      effectiveAddress(site, w, offset, size, form === 'checked' || pushes),
      form === 'checked' ? guard(site, w, 'eviction') : NOTHING,
      pushes ? site.watchStackPointer(address) : NOTHING,
      locate(site, size, PAGE.writable, site.deferIf(arena.slotAt(address)), clearMark),
      access(STORES[size], arena.words.byteOffset, place, site.get(rt(w))),
      pushes ? site.put(REGISTERS.stack, address) : updates ? site.set(ra(w), address) : NOTHING,
    );
  };
}

function guarding(cause: TrapCause, pops: boolean): Translate {
  return (site, w) =>
    sequence(wordAddress(site, w), guard(site, w, cause), pops ? site.set(REGISTERS.stack, address) : NOTHING);
}

/** An access's four forms, from its displaced one: `lwz`, `lwzx`, `lwzu` and `lwzux`. */
function forms(name: string, make: (offset: Offset, updates: boolean) => Translate): Record<string, Translate> {
  return {
    [name]: make(displaced, false),
    [`${name}x`]: make(indexed, false),
    [`${name}u`]: make(displaced, true),
    [`${name}ux`]: make(indexed, true),
  };
}

export const ACCESSES: Record<string, Translate> = {
  ...forms('lbz', (offset, updates) => load(1, offset, updates)),
  ...forms('lhz', (offset, updates) => load(2, offset, updates)),
  ...forms('lha', (offset, updates) => load(2, offset, updates, 'i32.load16_s')),
  ...forms('lwz', (offset, updates) => load(4, offset, updates)),
  ...forms('stb', (offset, updates) => store(1, offset, updates ? 'update' : 'plain')),
  ...forms('sth', (offset, updates) => store(2, offset, updates ? 'update' : 'plain')),
  ...forms('stw', (offset, updates) => store(4, offset, updates ? 'update' : 'plain')),

  stwt: store(4, displaced, 'checked'),
  stwtx: store(4, indexed, 'checked'),
  guard: guarding('eviction', false),
  pop: guarding('eviction', true),
  popr: guarding('result', true),
  claim: (site, w) =>
    sequence(
      wordAddress(site, w),
      rt(w) === REGISTERS.stack ? site.watchStackPointer(address) : NOTHING,
      site.trapIf(below(site.get(REGISTERS.heapLimit), address), 'heap'),
      site.set(rt(w), address),
    ),
  cmpid: (site, w) =>
    sequence(checkFresh(site, ra(w)), checkFresh(site, rb(w)), site.compare(bf(w), site.get(ra(w)), site.get(rb(w)))),
  mark: (site, w) => when(site.arena.inStack(site.get(ra(w))), site.arena.setMark(site.get(ra(w)), 1)),
  capture: (site) => site.trapIf(1, 'capture'),
  throw: (site, w) => site.trapIf(1, 'throw', ra(w)),
};
