import { expect, test } from 'vitest';
import { ROUTINE_CAUSES } from '../../../hdl/processor/architecture/traps.ts';
import { emit } from '../../../host/index.ts';
import { FIRTOOL_UNDER_ICARUS, STANDARDS, withFirtool } from '../verilog/harness.ts';
import { everyTrap } from './every-trap.ts';

const machine = { icache: 512, dcache: 256, missPenalty: 3 };

test.each([
  { handlers: 'microcode', causes: ROUTINE_CAUSES },
  // Without the sequencer, capture and throw are calls.
  { handlers: 'software', causes: ROUTINE_CAUSES.filter((cause) => cause !== 'capture' && cause !== 'throw') },
  { handlers: 'hardwired', causes: ROUTINE_CAUSES },
] as const)('under Icarus each trap and the exit fall in our cycle, with $handlers', async ({ handlers, causes }) => {
  const options = { handlers, stackCache: 256 };
  const run = await everyTrap(options, machine);
  expect(run.causes).toEqual(new Set(causes));
  const { text } = await emit('verilog', { ...options, ...machine, memory: run.memoryBytes });
  for (const standard of STANDARDS) run.expectOf(text, [standard]);
});

test.each([false, true])("so they do in firtool's Verilog of the FIRRTL, with --vectors %s", async (vectors) => {
  const options = { stackCache: 256 };
  const run = await everyTrap(options, machine);
  expect(run.causes).toEqual(new Set(ROUTINE_CAUSES));
  const { text } = await emit('firrtl', { ...options, ...machine, memory: run.memoryBytes, vectors });
  run.expectOf(withFirtool(text), [...FIRTOOL_UNDER_ICARUS, '-PSystem.RESET_CYCLES=1']);
});
