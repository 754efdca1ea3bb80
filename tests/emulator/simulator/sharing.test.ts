import { expect, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import { hashChains } from '../../../examples/hardware/hash-chains.ts';
import { CYCLES_PER_BLOCK } from '../../../examples/hardware/sha256.ts';
import {
  component,
  elaborate,
  input,
  instance,
  memory,
  mux,
  output,
  register,
  switchOn,
  uint,
  when,
} from '../../../hdl/language/index.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { modulesCompiledBy } from './modules-compiled.ts';
import { Random } from './random-design.ts';

/** Registers that feed each other, a memory and the next lane. Two lanes differ only if their constants do. */
function lane(seed: number, constant: number) {
  const Word = uint(new Random(seed).pick([8, 32, 40]));
  return component(`Lane${constant}`, { fed: input(Word), last: output(Word) }, (io) => {
    const random = new Random(seed);
    const state = Array.from({ length: 32 }, (_, i) => register(`r${i}`, Word, random.below(256)));
    const table = memory('table', Word, 3, [1, 2, 3]);
    const any = () => random.pick(state);
    const mixtures = [
      () => any().add(any()).add(constant),
      () => any().xor(any().rotl(3)),
      () => any().sub(table.read(any().low(2))),
      () => mux(any().lt(any()), any(), any().not()),
    ];
    const enabled = register('enabled', uint(2), 1);
    enabled.set(enabled.add(1));
    when(enabled.ne(0), () => state.forEach((each) => each.set(random.pick(mixtures)()))).otherwise(() => {
      any().set(io.fed);
      table.write(any().low(2), any());
    });
    if (seed % 2) when(any().bit(0), () => any().set(io.fed.not()));
    io.last.set(any());
  });
}

/** A state machine whose states shift runs of its registers, write its memory, and load a number of its own. */
function machine(seed: number, number: number) {
  const Word = uint(new Random(seed).pick([9, 32, 40]));
  return component(`Machine${number}`, { fed: input(Word), last: output(Word) }, (io) => {
    const random = new Random(seed);
    const state = Array.from({ length: 20 }, (_, i) => register(`r${i}`, Word, random.below(256) + number));
    const table = memory('table', Word, 3, [1, 2, number]);
    const any = () => random.pick(state);
    /** What one block assigns. It may not assign a register twice. */
    const assignments = (count: number) => {
      const values = new Map<number, (typeof state)[number]>();
      for (let step = 0; step < count; step++) {
        const length = 2 + random.below(8);
        const [from, to] = [0, 1].map(() => random.below(state.length - length + 1));
        for (let i = 0; i < length; i++) values.set(to + i, state[from + i]);
        const others = [
          any().add(table.read(any().low(2))),
          mux(any().bit(1), any(), 300 + number),
          Word.of(300 + number),
        ];
        values.set(random.below(state.length), random.pick(others));
      }
      return () => values.forEach((value, i) => state[i].set(value));
    };
    const phase = register('phase', uint(2), number % 4);
    const work = (next: number) => () => {
      assignments(3)();
      when(any().bit(0), assignments(1));
      if (next === 1) table.write(any().low(2), any());
      if (next === 2 && seed % 4 === 3) when(any().bit(2), () => any().set(io.fed));
      phase.set(next);
    };
    const cases = switchOn(phase);
    for (const value of [0, 1, 2, 3]) cases.case(value, work((value + 1) % 4));
    io.last.set(any());
  });
}

const SEEDS = Number(process.env.RANDOM_DESIGNS ?? 1);

/** Runs a ring of instances on both engines, and gives the compiled one's code. */
function compareRing(make: (index: number) => ReturnType<typeof lane>, count: number, offset: boolean): string {
  const ring = component('Ring', {}, () => {
    const lanes = Array.from({ length: count }, (_, i) => instance(`lane${i}`, make(i)));
    lanes.forEach((each, i) => each.fed.set(lanes.at(i - 1)!.last.add(offset ? i : 0)));
  });
  const [compiled, plain] = (['compiled', 'plain'] as const).map(
    (engine) => new TestBench(elaborate(ring), { engine }),
  );
  const { netlist } = compiled;
  const registers = netlist.signals.filter(({ kind }) => kind === 'register').map((each) => pathOf(netlist, each));
  const values = (bench: TestBench) => [
    ...registers.map((path) => bench.peekBits(path)),
    ...netlist.memories.map((each) => bench.memory(pathOf(netlist, each)).words.join()),
  ];
  for (const bench of [compiled, plain]) bench.step(9);
  expect(values(compiled).join()).toBe(values(plain).join());
  return compiled.listing();
}

test('instances that share their stores give the values of the plain evaluator', () => {
  const listings = Array.from({ length: SEEDS }, (_, seed) =>
    compareRing((i) => lane(seed, i === 2 ? 2 : 1), 28, true),
  );
  expect(listings.filter((code) => code.includes('shared0')).length).toBeGreaterThanOrEqual(SEEDS / 4);
});

test('state machines that share one loop give the values of the plain evaluator', () => {
  const listings = Array.from({ length: SEEDS }, (_, seed) => compareRing((i) => machine(seed + 4, i), 56, false));
  const shared = listings.map((code) => code.split('shared0')[1] ?? '');
  expect(shared.filter((code) => /br_table/.test(code) && /v128\.store/.test(code)).length).toBeGreaterThanOrEqual(
    SEEDS / 4,
  );
});

test('a mode that moves its registers several at a time gives the values of the general code', () => {
  const netlist = elaborate(hashChains(4));
  const [special, general] = [{ interval: 3, window: 128 }, undefined].map(
    (sampling) => new TestBench(netlist, { sampling }),
  );
  for (const bench of [special, general]) bench.step(10 * CYCLES_PER_BLOCK);
  expect(special.peekBits('checksum')).toBe(general.peekBits('checksum'));
});

test('benches of one netlist share their code, and not their state', () => {
  const netlist = elaborate(hashChains(1));
  const [first, second] = [new TestBench(netlist), new TestBench(netlist)];
  expect(modulesCompiledBy(() => first.step(3 * CYCLES_PER_BLOCK + 1))).toBe(1);
  expect(modulesCompiledBy(() => second.step(CYCLES_PER_BLOCK + 1))).toBe(0);
  expect([first.peek('links'), second.peek('links')]).toEqual([3, 1]);
});
