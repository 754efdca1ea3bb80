/** The copier and the heap limit, against the model and against the table of costs in docs/copier.md. */
import { describe, expect, test } from 'vitest';
import type { Observer } from '../../../../emulator/engines/isa.ts';
import { EXPECTATIONS, type Expectation } from '../../../../hdl/processor/architecture/frames.ts';
import { VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { header, IMMEDIATES, TAGS, TYPES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { loadAddress, loadConstant, op } from '../../../../host/assembler/mnemonics.ts';
import { label, type Item, type Label } from '../../../../host/assembler/program.ts';
import { ALL_UNITS, cyclesOf, randomMemorySystem, TUNED } from '../../../emulator/programs/machines.ts';
import { Random } from '../../../emulator/programs/random.ts';
import { Scenarios } from '../../../emulator/programs/scenarios.ts';
import { BASE, CONTINUATION, emptyMachine, fill, HEAP } from '../../../emulator/programs/stack-machine.ts';
import { HP, StackProgram } from '../../../emulator/programs/stack-machine.ts';

const units = { ...ALL_UNITS, sequencer: false, heapLimit: true, copier: true };

/** Has the address of the next trial. Every handler, and every place where the program may go on, leads there. */
const NEXT = 21;
const onward = [op.mtctr(NEXT), op.bctr()];

/** Builds a random stack, and takes one trap on it, or a capture and then a refill. */
function trial(program: StackProgram, random: Random): Item[] {
  const [next, places]: [Label, Item[]] = [label(), []];
  const stackPointers = random.pick([0, 0, 0.1]);
  const words = (count: number) =>
    Array.from({ length: count }, () => (random.chance(stackPointers) ? BASE - 7 : random.word() >>> 1));
  const returningTo = (place: Label) => [...loadAddress(0, place), op.mtlr(0)];

  function frame(): Item[] {
    const slots = Array.from({ length: random.pick([0, 1, 2, 3, 4, 11]) }, (_, i) => i);
    const bytes = 8 * (1 + (slots.length >> 1) + random.between(0, 1));
    const transparent = random.chance(0.15);
    const hasLink = transparent && random.chance(0.5);
    const live = transparent ? [] : slots.filter((slot) => slot >= 9 || random.chance(0.8));
    const expectation = random.pick(['value', 'value', ...Object.keys(EXPECTATIONS)]) as Expectation;
    const place = program.frame({ bytes: hasLink ? 0 : bytes, live, transparent, expectation });
    places.push(place, ...onward);
    const contents = hasLink ? [op.addi(0, 1, bytes), op.stw(0, 4, 1)] : fill(4, words(slots.length));
    return [op.mflr(0), op.stwu(0, -bytes, 1), ...contents, ...returningTo(place)];
  }

  function object(): Item[] {
    const length = random.between(0, 6);
    const [tag, first] = random.pick([
      [TAGS.pair, ...words(1)],
      [TAGS.pair, IMMEDIATES.moved],
      [TAGS.vector, header(TYPES.vector, 4 * length)],
      [TAGS.procedure, header(TYPES.closure, 4 * length)],
      [TAGS.vector, random.pick([HEAP + TAGS.vector, header(TYPES.vector, 4096)])],
      [TAGS.other, header(random.pick([TYPES.string, TYPES.values]), 4 * length)],
    ]);
    return [op.addi(1, 1, -32), ...fill(0, [first, ...words(7)]), op.addi(3, 1, tag)];
  }

  const refills = [op.mr(4, CONTINUATION), op.cmpwi(4, 0), op.beq(next)];
  // A heap frame that points into the stack has broken the TRO already, and must not be run on with.
  if (random.chance(0.2)) refills.push(...loadConstant(0, BASE - 7), op.stw(0, 12 - TAGS.other, 4));
  const trapping = random.pick([
    () => [op.capture(), ...refills, op.blr()],
    () => [op.capture(), ...frame(), op.capture(), ...refills, op.li(CONTINUATION, 0), op.throw(4)],
    () => [op.stwu(0, -600, 1)],
    () => [...object(), op.mr(5, 3), op.stwt(3, 64, HP), op.lwz(0, -1, 5)],
    () => [...object(), op.popr(3, 32, 1)],
    () => [op.claim(HP, 8 * random.between(0, 9), HP)],
  ]);
  return [
    ...emptyMachine(units, HEAP + random.pick([0, 16, 40, 4000, 4000])),
    ...loadAddress(NEXT, next),
    ...Array.from({ length: random.between(0, 5) }, frame).flat(),
    ...[...trapping(), op.b(next), ...places, next],
  ];
}

test('random traps end as the model says, through caches that always miss', { timeout: 900_000 }, () => {
  const vectors = new Map(Object.entries(VECTORS).map(([name, address]) => [address, name]));
  const seen = new Set<string>();
  const observer: Observer = {
    retired() {},
    trapped: ({ model }, _, cause) => seen.add(`${cause}: ${vectors.get(model.pc) ?? 'done'}`),
  };
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 2); seed++) {
    const random = new Random(seed);
    const program = new StackProgram();
    const parameters = { ...randomMemorySystem(random), ...(seed % 2 && TUNED), stackMemory: 'ram', units } as const;
    const handlers = Object.fromEntries(Object.keys(VECTORS).map((name) => [name, onward]));
    const body = Array.from({ length: 400 }, () => trial(program, random)).flat();
    const engine = program.run(body, { parameters, handlers, observers: [observer] });
    expect(engine.counters(), `seed ${seed}`).toMatchObject(engine.isa.counters());
    expect(cyclesOf(engine.counters())).toBe(engine.time);
  }
  const ends = (cause: string, ...names: string[]) => names.map((name) => `${cause}: ${name}`);
  expect(seen).toEqual(
    new Set([
      ...['eviction', 'result'].flatMap((cause) => ends(cause, 'done', 'scan', cause)),
      ...['capture', 'underflow', 'throw'].flatMap((cause) => ends(cause, 'done', 'scan')),
      ...['overflow', 'forwarding', 'heap'].flatMap((cause) => ends(cause, cause)),
    ]),
  );
});

test('a throw to no frame stops at its wild address', () => {
  const engine = new StackProgram().load([op.li(4, TAGS.other), op.throw(4)], { parameters: { units } });
  expect(engine.run(1000)).toMatchObject({ reason: 'wild-address', address: 8 });
});

describe('the cost', () => {
  const scenarios = new Scenarios({ parameters: { units } });
  function costs(name: string, cycles: number, setUp: Item[], body: Item[]): void {
    const outcome = scenarios.add([...loadConstant(20, HEAP - 64), ...setUp], body);
    test(`is ${cycles} cycles ${name}`, () => {
      const { microcode = 0, trap = 0 } = outcome().lost;
      expect(microcode + trap).toBe(cycles);
    });
  }

  const holding = (tag: number, words: number[]) => [op.addi(1, 1, -400), ...fill(0, words), op.addi(3, 1, tag)];
  const vector = (length: number) => [header(TYPES.vector, 4 * length), ...Array<number>(length).fill(4)];
  costs('to evict a pair', 7, holding(TAGS.pair, [4, 8]), [op.stwt(3, 0, 20)]);
  for (const n of [3, 31])
    costs(`to evict a vector of ${n}`, 6 + n, holding(TAGS.vector, vector(n)), [op.stwt(3, 0, 20)]);

  /** Frames of four words, the youngest of which resumes at the label that comes last. */
  function frames(count: number): [Item[], Item] {
    const resume = scenarios.frame({ bytes: 16, live: [0, 1, 2] });
    const push = [op.mflr(0), op.stwu(0, -16, 1), ...fill(4, [4, 8, 12]), ...loadAddress(0, resume), op.mtlr(0)];
    return [Array.from({ length: count }, () => push).flat(), resume];
  }
  for (const n of [1, 10]) {
    const [setUp, resume] = frames(n);
    costs(`to capture ${n} frames`, 4 + 7 * n, setUp, [op.capture(), resume]);
  }
  const [[one, returned], [another, thrown]] = [frames(1), frames(1)];
  costs('to refill a frame', 9, [...one, op.capture()], [op.blr(), returned]);
  costs('to throw to a frame', 9, [...another, op.capture()], [op.throw(CONTINUATION), thrown]);

  const claimed = scenarios.add([op.addi(REGISTERS.heapLimit, HP, 8)], [op.claim(HP, 8, HP), op.stw(0, -8, HP)]);
  test('of a claim that reaches the limit is that of an addition', () => {
    expect(claimed()).toMatchObject({ cycles: 2, traps: [] });
    expect(claimed().r[HP]).toBe(HEAP + 8);
  });
});
