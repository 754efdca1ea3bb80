import { expect, test, vi } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import {
  Bit,
  component,
  elaborate,
  input,
  memory,
  mux,
  register,
  select,
  uint,
  when,
} from '../../../hdl/language/index.ts';
import type { UInt } from '../../../hdl/language/index.ts';
import { Random } from './random-design.ts';

const SEEDS = Number(process.env.RANDOM_DESIGNS ?? 2);
const Word = uint(32);

/** A processor of two stages, whose instructions are random words and whose decoder is random logic. */
function randomProcessor(seed: number) {
  return component(`Processor${seed}`, { stalls: input(Bit), last: input(uint(17)) }, (io) => {
    const random = new Random(seed);
    const program = memory('program', uint(24), 2 ** 17);
    const scratch = memory('scratch', Word, 6);
    const pc = register('pc', uint(17));
    const [word, late] = [register('word', uint(24)), register('late', uint(24))];
    const valid = register('valid', Bit);
    const data = [0, 1, 2, 3].map((i) => register(`data${i}`, Word, random.bits(32)));

    const decoded = (width: number, depth = 3): UInt => {
      const low = random.below(25 - width);
      if (depth === 0) return random.pick([word, late]).bits(low + width - 1, low);
      const same = () => decoded(width, depth - 1);
      return random.pick([
        () => same().xor(same()),
        () => same().sub(same()),
        () => mux(decoded(1, depth - 1), same(), same()),
      ])();
    };
    const condition = (): UInt => {
      const rare = random.pick(data).low(4).eq(random.below(16));
      return random.pick([
        () => decoded(1),
        () => decoded(1).and(valid),
        () => decoded(1).and(rare),
        () => rare.or(decoded(1)),
      ])();
    };
    const value = (depth: number): UInt => {
      if (depth === 0) return random.below(4) ? random.pick(data) : decoded(12, 1).sext(32);
      const same = () => value(depth - 1);
      return random.pick([
        () => same().add(same()).rotl(decoded(5, 1)),
        () => mux(condition(), same(), same()),
        () => select(decoded(2), [same(), same().not(), same().add(1)], scratch.read(decoded(3))),
      ])();
    };

    when(io.stalls.not(), () => {
      pc.set(mux(pc.ge(io.last), 0, pc.add(1)));
      word.set(program.read(pc));
      late.set(word);
      valid.set(condition());
      for (const each of data) when(condition(), () => each.set(value(2)));
      when(condition(), () => scratch.write(decoded(3), value(1)));
    });
  });
}

const REGISTERS = ['pc', 'word', 'late', 'valid', 'data0', 'data1', 'data2', 'data3'];
const stateOf = (bench: TestBench) =>
  [...REGISTERS.map((path) => bench.peek(path)), ...bench.memory('scratch').words].join();

function load(bench: TestBench, seed: number, words: number): void {
  const [random, program] = [new Random(seed), bench.memory('program').words];
  for (let i = 0; i < words; i++) program[i] = random.below(2 ** 24);
  bench.poke('last', words - 1);
}

/** The functions of all the modules that some work compiles. */
function functionsCompiledBy(work: () => void): string[] {
  const spy = vi.spyOn(WebAssembly, 'Module');
  try {
    work();
    return spy.mock.results.flatMap(({ value }) => WebAssembly.Module.exports(value).map(({ name }) => name));
  } finally {
    spy.mockRestore();
  }
}

test('variants of a memoised cycle give the values of the plain evaluator, also on a program that they never met', () => {
  const compiled = Array.from({ length: SEEDS }, (_, seed) => {
    const netlist = elaborate(randomProcessor(seed));
    const benches = [
      new TestBench(netlist, { sampling: { interval: 3, window: 96 } }),
      new TestBench(netlist, { engine: 'plain' }),
    ];
    const stimulus = new Random(seed);
    return functionsCompiledBy(() => {
      for (let round = 0; round < 130; round++) {
        const [stalls, cycles] = [Number(stimulus.below(8) === 0), 1 + stimulus.below(6)];
        for (const bench of benches) {
          if (round === 0 || round === 110) load(bench, seed + round, 8);
          bench.poke('stalls', stalls);
          bench.step(cycles);
        }
        expect(stateOf(benches[0]), `seed ${seed}, round ${round}`).toBe(stateOf(benches[1]));
      }
    });
  });
  expect(compiled.filter((names) => names.includes('variant2')).length).toBeGreaterThanOrEqual(SEEDS / 2);
});

test('a memo that two lessons share, and that overflows, gives the values of the general code', () => {
  const netlist = elaborate(randomProcessor(1));
  // The second bench never learns.
  const benches = [1201, 1e9].map((interval) => new TestBench(netlist, { sampling: { interval, window: 256 } }));
  const names = functionsCompiledBy(() => {
    for (const bench of benches) {
      load(bench, 1, 8);
      // Each stop has a stepper of its own.
      for (const until of ['stalls', 'reset']) bench.run(320_000, until);
      for (let i = 0; i < 50; i++) bench.run(5, i % 2 ? 'stalls' : 'reset');
      load(bench, 2, 2 ** 17);
      bench.step(2 ** 18);
    }
  });
  expect(names.filter((name) => name === 'fill').length).toBeGreaterThan(1);
  expect(stateOf(benches[0])).toBe(stateOf(benches[1]));
});
