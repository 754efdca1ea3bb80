import { expect, test, vi } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import { CYCLES_PER_BLOCK } from '../../../examples/hardware/sha256.ts';
import { hashChains } from '../../../examples/hardware/hash-chains.ts';
import { elaborate } from '../../../hdl/index.ts';
import { HANDLERS, randomCalls } from '../programs/random-calls.ts';
import { Random } from '../programs/random.ts';
import { HEAP, StackProgram } from '../programs/stack-machine.ts';

function modulesCompiledBy(work: () => void): number {
  const spy = vi.spyOn(WebAssembly, 'Module');
  try {
    work();
    return spy.mock.calls.length;
  } finally {
    spy.mockRestore();
  }
}

test('the processor takes the same cycles, in lockstep, once its code is specialised to its modes', () => {
  const countersWith = (sampling?: { interval: number; window: number }) => {
    const program = new StackProgram();
    const body = randomCalls(program, new Random(1), 100);
    return program.run(body, { handlers: HANDLERS, heapLimit: HEAP + 600, sampling }).counters();
  };
  const general = countersWith();
  const modules = modulesCompiledBy(() => expect(countersWith({ interval: 29, window: 128 })).toEqual(general));
  expect(modules).toBeGreaterThan(2);
});

test('benches of one netlist share their code, and not their state', () => {
  const netlist = elaborate(hashChains(1));
  const [first, second] = [new TestBench(netlist), new TestBench(netlist)];
  expect(modulesCompiledBy(() => first.step(3 * CYCLES_PER_BLOCK + 1))).toBe(1);
  expect(modulesCompiledBy(() => second.step(CYCLES_PER_BLOCK + 1))).toBe(0);
  expect([first.peek('links'), second.peek('links')]).toEqual([3, 1]);
});
