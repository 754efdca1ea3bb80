import { expect, test } from 'vitest';
import { runCaptured } from '../../host/run/executables.ts';
import { runUnderQemu } from '../tools.ts';
import { compileC } from './gcc.ts';

const built = (file: string) => compileC(new URL(file, import.meta.url), '-O2');

test.each(['isa', 'rtl', 'verilator'] as const)(
  'a stack of 20 MB is a fault on %s, as under qemu-ppc',
  async (engine) => {
    const elf = built('deep-stack.c');
    expect(runUnderQemu(elf).stderr).toContain('Segmentation fault');
    const { status, message } = await runCaptured(elf, { engine });
    expect(status).toBe(70);
    expect(message).toMatch(/in `down`: wild address 0x\w+ in `stwu r1,-\d+\(r1\)`.*the stack has outgrown its 8 MB/);
  },
);

test("gcc's atomic operations run", async () => {
  const elf = built('release-store.c');
  expect(runUnderQemu(elf).stdout.toString()).toBe('flag 2\n');
  expect(await runCaptured(elf, { engine: 'lockstep' })).toMatchObject({ status: 0, stdout: 'flag 2\n' });
});
