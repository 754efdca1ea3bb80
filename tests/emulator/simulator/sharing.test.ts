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
  uint,
  when,
} from '../../../hdl/index.ts';
import { pathOf } from '../../../hdl/netlist/paths.ts';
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

test('instances that share code give the values of the plain evaluator', () => {
  const sharing = Array.from({ length: Number(process.env.RANDOM_DESIGNS ?? 1) }, (_, seed) => {
    const ring = component('Ring', {}, () => {
      const lanes = Array.from({ length: 28 }, (_, i) => instance(`lane${i}`, lane(seed, i === 2 ? 2 : 1)));
      lanes.forEach((each, i) => each.fed.set(lanes.at(i - 1)!.last.add(i)));
    });
    const netlist = elaborate(ring);
    const [compiled, plain] = (['compiled', 'plain'] as const).map((engine) => new TestBench(netlist, { engine }));
    const registers = netlist.signals.filter(({ kind }) => kind === 'register').map((each) => pathOf(netlist, each));
    const values = (bench: TestBench) => registers.map((path) => bench.peekBits(path)).join();
    for (const bench of [compiled, plain]) bench.step(9);
    expect(values(compiled), `seed ${seed}`).toBe(values(plain));
    return compiled.listing().includes('shared0');
  });
  expect(sharing.filter(Boolean).length).toBeGreaterThanOrEqual(sharing.length / 4);
});

test('benches of one netlist share their code, and not their state', () => {
  const netlist = elaborate(hashChains(1));
  const [first, second] = [new TestBench(netlist), new TestBench(netlist)];
  expect(modulesCompiledBy(() => first.step(3 * CYCLES_PER_BLOCK + 1))).toBe(1);
  expect(modulesCompiledBy(() => second.step(CYCLES_PER_BLOCK + 1))).toBe(0);
  expect([first.peek('links'), second.peek('links')]).toEqual([3, 1]);
});
