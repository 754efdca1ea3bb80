import { expect, test } from 'vitest';
import { LockstepEngine } from '../../../../emulator/engines/lockstep.ts';
import { RtlEngine } from '../../../../emulator/engines/rtl.ts';
import { ALL_UNITS, cyclesOf, imageOf, machine, NO_UNITS } from '../../../emulator/programs/machines.ts';
import { randomMemorySystem, runToExit } from '../../../emulator/programs/machines.ts';
import { runOnModel } from '../../../emulator/programs/on-model.ts';
import { randomStream } from '../../../emulator/programs/random-stream.ts';
import { Random } from '../../../emulator/programs/random.ts';

const seeds = Array.from({ length: Number(process.env.SEEDS ?? 4) }, (_, i) => i + 1);

test.each(seeds)('random stream %i agrees with the model on a random machine', (seed) => {
  const random = new Random(seed);
  const portable = seed % 2 === 0;
  const { assembly, entry, memorySize, elf } = randomStream({ seed, length: 2000, portable });
  const memorySystem = seed % 3 === 0 ? {} : randomMemorySystem(random);
  const parameters = machine({ ...memorySystem, units: random.pick([NO_UNITS, ALL_UNITS]), memoryBytes: memorySize });
  const engine = new LockstepEngine(parameters, imageOf(assembly, entry));
  const result = runToExit(engine);
  // The output is read through the caches, which lockstep does not compare.
  if (portable) expect(result).toEqual(runOnModel(elf, { memorySize }));
  expect(engine.counters().instructions).toBe(engine.isa.counters().instructions);
  expect(cyclesOf(engine.counters())).toBe(engine.time);
});

test('the plain evaluator counts the same cycles as the compiled netlist', () => {
  const { assembly, entry, memorySize } = randomStream({ seed: 1, length: 25 });
  const [plain, compiled] = (['plain', 'compiled'] as const).map((simulator) => {
    const parameters = machine({ units: ALL_UNITS, memoryBytes: memorySize, missPenalty: 1 });
    const engine = new RtlEngine(parameters, imageOf(assembly, entry), { simulator });
    return { result: runToExit(engine), counters: engine.counters() };
  });
  expect(plain).toEqual(compiled);
});
