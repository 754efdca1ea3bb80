import { expect, test } from 'vitest';
import { runCaptured } from './executables.ts';
import { LINUX_CASES } from './linux-cases.ts';

test.each(LINUX_CASES)('$title ends as under Linux, on the hardware and on the model', async ({ elf, status }) => {
  const [hardware, model] = [
    await runCaptured(elf, { engine: 'lockstep' }, 'text'),
    await runCaptured(elf, {}, 'text'),
  ];
  expect([hardware.status, model.status], hardware.message).toEqual([status, status]);
  expect(hardware.message).toBe(model.message);
});
