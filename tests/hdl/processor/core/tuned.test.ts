import { expect, test } from 'vitest';
import { LockstepEngine } from '../../../../emulator/engines/lockstep.ts';
import {
  cyclesOf,
  imageOf,
  machine,
  randomMemorySystem,
  runToExit,
  TUNED,
} from '../../../emulator/programs/machines.ts';
import { runOnModel } from '../../../emulator/programs/on-model.ts';
import { HANDLERS, randomCalls } from '../../../emulator/programs/random-calls.ts';
import { randomStream } from '../../../emulator/programs/random-stream.ts';
import { Random } from '../../../emulator/programs/random.ts';
import { HEAP, StackProgram } from '../../../emulator/programs/stack-machine.ts';

const seeds = Array.from({ length: Number(process.env.SEEDS ?? 2) }, (_, i) => i + 1);

test.each(seeds)('the tuned parts run random streams and traps in lockstep, with seed %i', (seed) => {
  const random = new Random(seed);
  const parts = { ...TUNED, writeMiss: seed % 4 === 2 ? 'fetch' : 'validate' } as const;
  const { assembly, entry, memorySize, elf } = randomStream({ seed, length: 2000, portable: true });
  const parameters = machine({ ...randomMemorySystem(random), ...parts, memoryBytes: memorySize });
  // The output is read through the caches, which lockstep does not compare.
  expect(runToExit(new LockstepEngine(parameters, imageOf(assembly, entry)))).toEqual(runOnModel(elf, { memorySize }));

  const program = new StackProgram();
  const setting = {
    parameters: { ...randomMemorySystem(random), ...parts },
    handlers: HANDLERS,
    heapLimit: HEAP + 600,
  };
  const engine = program.run(randomCalls(program, random, 400), setting);
  expect(cyclesOf(engine.counters())).toBe(engine.time);
});
