import { expect, test } from 'vitest';
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { ALL_UNITS, imageOf, machine, NO_UNITS } from '../../emulator/programs/machines.ts';
import { randomMemorySystem, runToExit } from '../../emulator/programs/machines.ts';
import { randomStream } from '../../emulator/programs/random-stream.ts';
import { Random } from '../../emulator/programs/random.ts';
import { runUnderQemu } from '../tools.ts';

test.each([1, 2, 3, 4, 5, 6])('random stream %i prints the same on a random machine as under qemu-ppc', (seed) => {
  const { assembly, entry, memorySize, elf } = randomStream({ seed: 1000 + seed, length: 2000 });
  const units = seed % 2 === 0 ? ALL_UNITS : NO_UNITS;
  const parameters = machine({ ...randomMemorySystem(new Random(seed)), units, memoryBytes: memorySize });
  const { status, stdout } = runUnderQemu(elf);
  expect([status, stdout.length > 0]).toEqual([0, true]);
  expect(runToExit(new RtlEngine(parameters, imageOf(assembly, entry)))).toEqual({ status, stdout });
});
