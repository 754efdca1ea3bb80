import { expect, test } from 'vitest';
import type { Observer } from '../../../../emulator/engines/isa.ts';
import { ROUTINE_CAUSES, type TrapCause } from '../../../../hdl/processor/architecture/traps.ts';
import { cyclesOf, randomMemorySystem } from '../../../emulator/programs/machines.ts';
import { HANDLERS, randomCalls } from '../../../emulator/programs/random-calls.ts';
import { Random } from '../../../emulator/programs/random.ts';
import { HEAP, StackProgram } from '../../../emulator/programs/stack-machine.ts';

test('random calls that take every trap agree with the model, and so do their counters', { timeout: 900_000 }, () => {
  const seen = new Set<TrapCause>();
  const observer: Observer = { retired() {}, trapped: (_engine, _pc, cause) => seen.add(cause) };
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 4); seed++) {
    const random = new Random(seed);
    const program = new StackProgram();
    const parameters = seed % 4 === 0 ? {} : randomMemorySystem(random);
    const setting = { parameters, handlers: HANDLERS, heapLimit: HEAP + 600, observers: [observer] };
    const engine = program.run(randomCalls(program, random, 600), setting);
    expect(engine.counters(), `seed ${seed}`).toMatchObject(engine.isa.counters());
    expect(cyclesOf(engine.counters())).toBe(engine.time);
  }
  expect(seen).toEqual(new Set(ROUTINE_CAUSES));
});
