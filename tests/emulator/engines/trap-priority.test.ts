import { expect, test } from 'vitest';
import { TranslatingEngine } from '../../../emulator/engines/isa/translating-engine.ts';
import { LockstepEngine } from '../../../emulator/engines/lockstep.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { ALL_UNITS } from '../programs/machines.ts';
import { exit, HEAP, HP, StackProgram } from '../programs/stack-machine.ts';

test('a claim into r1 that passes both limits is an overflow, on every engine', () => {
  const [parameters, image] = new StackProgram().build([op.claim(REGISTERS.stack, 8, HP)], {
    parameters: { units: { ...ALL_UNITS, sequencer: false, heapLimit: true } },
    handlers: { overflow: exit, heap: exit },
    heapLimit: HEAP,
  });
  for (const engine of [new LockstepEngine(parameters, image), new TranslatingEngine(parameters, image, 0)]) {
    expect(engine.run(5000)).toMatchObject({ reason: 'system-call' });
    expect(engine.counters().entries).toMatchObject({ overflow: 1, check: 0 });
    engine.close();
  }
});
