import { expect, test } from 'vitest';
import { op } from '../../../../host/assembler/mnemonics.ts';
import { lawlessStream, SKIPPING_HANDLERS as handlers } from '../../../emulator/programs/lawless-stream.ts';
import { cyclesOf, randomMemorySystem } from '../../../emulator/programs/machines.ts';
import { Random } from '../../../emulator/programs/random.ts';
import { StackProgram } from '../../../emulator/programs/stack-machine.ts';

test('lawless instructions trap and stop as the model says, with any units', { timeout: 900_000 }, () => {
  const seen = new Set<string>();
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 2); seed++) {
    const random = new Random(seed);
    const has = (): boolean => seed === 1 || random.chance(0.7);
    const units = { stackLimit: has(), tro: has(), forwarding: has(), underflow: true, sequencer: false };
    // These programs use the stack below r1, which only its own RAM keeps.
    const parameters = { ...randomMemorySystem(random), stackMemory: 'ram', units } as const;
    const engine = new StackProgram().load([...lawlessStream(random, 6000), op.sc()], { parameters, handlers });
    for (let stop; (stop = engine.run(1_000_000)!).reason !== 'system-call'; engine.finishSystemCall()) {
      seen.add(stop.reason);
    }
    const { entries, instructions } = engine.counters();
    expect({ entries, instructions }, `seed ${seed}`).toEqual({ ...engine.isa.counters(), heapBytes: undefined });
    expect(cyclesOf(engine.counters())).toBe(engine.time);
    for (const [activity, count] of Object.entries(entries)) if (count > 0) seen.add(activity);
  }
  expect([...seen].sort().join()).toBe('eviction,forwarding,illegal-instruction,overflow,trap,underflow,wild-address');
});
