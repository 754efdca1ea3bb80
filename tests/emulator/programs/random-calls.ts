/**
 * Seeded random programs that keep the coprocessor's rules and take all its traps: procedures that allocate every kind
 * of object in their frames, store them in each other, call, capture, throw and return. They compute nothing; lockstep
 * is what checks them.
 */
import { EXPECTATIONS, type Expectation } from '../../../hdl/processor/architecture/frames.ts';
import {
  header,
  IMMEDIATES,
  objectBytes,
  TAG_MASK,
  TAGS,
  TYPES,
  HEADER,
} from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { label, type Item, type Label } from '../../../host/assembler/program.ts';
import type { Random } from './random.ts';
import { BASE, CONTINUATION, exit, HP, type Handlers, type StackProgram } from './stack-machine.ts';

/** Registers that always hold Scheme values. The first is the result. */
const VALUES = [3, 4, 5, 6];
/** A pair in the heap, the calls that are left, and a temporary. */
const [ROOT, FUEL, TEMPORARY] = [20, 21, 9];

/** The collector only raises the limit. */
export const HANDLERS: Handlers = {
  collect: [op.addi(REGISTERS.heapLimit, HP, 600), op.mtctr(REGISTERS.resume), op.bctr()],
};

interface Layout {
  readonly tag: number;
  readonly bytes: number;
  readonly type?: number;
  readonly payload: number;
}

export function randomCalls(program: StackProgram, random: Random, calls: number): Item[] {
  const procedures = Array.from({ length: 8 }, () => label());
  const value = (): number => random.pick(VALUES);
  const forget = (keep?: number): Item[] =>
    VALUES.filter((r) => r !== keep).map((r) => op.li(r, 4 * random.between(0, 99)));

  function layout(): Layout {
    if (random.chance(0.5)) return { tag: TAGS.pair, bytes: 8, payload: 8 };
    const type = random.pick([TYPES.vector, TYPES.closure, TYPES.bytevector, TYPES.flonum, TYPES.values]);
    const least = type & HEADER.functional ? 4 : 0;
    const payload = least + (type === TYPES.bytevector ? random.between(0, 13) : 4 * random.between(0, 5));
    const tag = type === TYPES.vector ? TAGS.vector : type === TYPES.closure ? TAGS.procedure : TAGS.other;
    return { tag, type, payload, bytes: objectBytes(payload) };
  }

  /** Objects are made from the top of the frame down, so they can point at all that exists. */
  function make({ tag, type, payload }: Layout, offset: number, into = value()): Item[] {
    const constant = (bits: number, at: number): Item[] => [...loadConstant(0, bits), op.stw(0, offset + at, 1)];
    const words = Array.from({ length: Math.ceil(payload / 4) }, (_, i): Item[] => {
      if (type === undefined) return [op.stw(value(), offset + 4 * i, 1)];
      if (i === 0 && type & HEADER.functional) return constant(0, 4);
      // Raw bytes that look like stack pointers and headers must be left alone.
      if (type & HEADER.raw)
        return constant(random.pick([BASE - 7, header(TYPES.string, 400), random.word()]), 4 + 4 * i);
      return [op.stw(value(), offset + 4 + 4 * i, 1)];
    });
    return [
      ...(type === undefined ? [] : constant(header(type, payload), 0)),
      ...words.flat(),
      op.addi(into, 1, offset + tag),
    ];
  }

  function ifPair(register: number, then: Item[]): Item[] {
    const done = label();
    return [op['andi.'](0, register, TAG_MASK), op.cmpwi(0, TAGS.pair), op.bne(done), ...then, done];
  }

  function action(slots: readonly number[]): Item[] {
    const [pair, field] = [value(), random.pick([0, 4]) - TAGS.pair];
    const slot = slots.length === 0 ? undefined : 4 + 4 * random.pick(slots);
    const choices: (() => Item[])[] = [
      () => ifPair(pair, [op.lwz(value(), field, pair)]),
      () => ifPair(pair, [op.stwt(value(), field, pair)]),
      () => ifPair(pair, [op.li(TEMPORARY, field), op.stwtx(value(), pair, TEMPORARY)]),
      () => ifPair(pair, [op.lwz(TEMPORARY, field, pair), op.stwt(TEMPORARY, 3, ROOT), op.lwz(value(), -1, ROOT)]),
      () => [op.stwt(value(), field, ROOT)],
      () => [op.mr(value(), value())],
      () => (slot === undefined ? [] : [op.stw(value(), slot, 1)]),
      () => (slot === undefined ? [] : [op.lwz(value(), slot, 1)]),
    ];
    // Functional objects are never marked, and stale others all leave a pointer where the routine looks for it.
    return random.chance(0.1) ? [op.cmpid(1, value(), value())] : random.pick(choices)();
  }

  /** Each place in the list has its own way to end, and the main loop calls them all. */
  function procedure(entry: Label, ending: number): Item[] {
    const slots = Array.from({ length: random.pick([0, 1, 2, 3, 4, 12]) }, (_, i) => i);
    const live = slots.filter((slot) => slot >= 9 || random.chance(0.8));
    const objects = Array.from({ length: random.between(0, 4) }, layout);
    const result = layout();
    const bytes = [...objects, result].reduce((sum, object) => sum + object.bytes, objectBytes(4 * slots.length));
    const actions = (): Item[] => Array.from({ length: random.between(0, 5) }, () => action(live)).flat();
    let offset = bytes;
    const items: Item[] = [
      entry,
      ...[op.mflr(0), program.live(...VALUES), op.stwu(0, -bytes, 1)],
      ...slots.map((slot) => op.stw(value(), 4 + 4 * slot, 1)),
      ...objects.flatMap((object) => [...make(object, (offset -= object.bytes)), ...actions()]),
    ];

    for (let n = random.between(1, 2); n > 0; n--) {
      const skip = label();
      const expectation = random.pick(Object.keys(EXPECTATIONS).filter((name) => name !== 'frame')) as Expectation;
      const call = [op.bl(random.pick(procedures)), program.frame({ bytes, live, expectation }), ...forget(3)];
      items.push(op['addic.'](FUEL, FUEL, -1), op.blt(skip));
      // Without this most recursions would only ever go down.
      if (random.chance(0.6)) items.push(op['andi.'](0, FUEL, random.pick([1, 3, 6])), op.beq(skip));
      items.push(...call, skip, ...actions());
    }

    if (random.chance(0.6)) items.push(...make(result, offset - result.bytes, REGISTERS.result), ...actions());
    const release = [op.lwz(0, 0, 1), op.mtlr(0)];
    const guardAll = VALUES.map((register) => op.guard(register, 0, ROOT));
    if (ending < 2) {
      const captures = [...release, ...guardAll, op.addi(1, 1, bytes), op.capture()];
      return [...items, ...captures, ending === 0 ? op.blr() : op.throw(CONTINUATION)];
    }
    if (ending < 4) {
      // A tail call that keeps its frame, for the sake of its arguments.
      const plain = label();
      const keeps = program.frame({ bytes, live: [], transparent: true });
      items.push(op['addic.'](FUEL, FUEL, -1), op.blt(plain), op.bl(random.pick(procedures)), keeps, plain);
    }
    return [...items, ...release, op.popr(3, bytes, 1), op.blr()];
  }

  const again = label();
  return [
    ...[
      op.li(0, IMMEDIATES.null),
      op.stw(0, 0, HP),
      op.stw(0, 4, HP),
      op.addi(ROOT, HP, TAGS.pair),
      op.addi(HP, HP, 8),
    ],
    ...[op.li(FUEL, calls), op.stwu(0, -8, 1), again],
    ...procedures.flatMap((entry) => [...forget(), op.bl(entry), program.frame({ bytes: 8, live: [] })]),
    ...[op['addic.'](FUEL, FUEL, -1), op.bge(again)],
    ...exit,
    ...procedures.flatMap(procedure),
  ];
}
