import { describe, expect, test } from 'vitest';
import { CapturedStreams, run, type Settings } from '../../../host/index.ts';
import { runUnderQemu } from '../tools.ts';
import { compileC } from './gcc.ts';

/** Each level meets a different machine, and the model checks every instruction of one of them. */
const MACHINES: Record<string, Settings> = {
  '-O0': { checks: 'software' },
  '-O2': {},
  '-Os': { engine: 'lockstep', icache: 256, dcache: 256, dcacheLine: 16, dcacheWays: 4, missPenalty: 2 },
};

describe.each([
  { file: 'arithmetic.c', args: [], status: 0, known: 'int8_t a - b ' },
  { file: 'storage.c', args: [], status: 0, known: 'fetch and add 5\nswap refused 0\nswap made c\n' },
  { file: 'control.c', args: ['argument'], status: 43, known: `ackermann ${(2 * 40 + 3).toString(16)}\n` },
  // There are 92 ways to place eight queens.
  { file: '../../../examples/c/kernels.c', args: ['1'], status: 0, known: 'queens 5c\n' },
])('$file', ({ file, args, status, known }) => {
  test.each(Object.keys(MACHINES))('built with %s prints the same on the hardware as under qemu-ppc', async (level) => {
    const bytes = compileC(new URL(file, import.meta.url), level);
    const theirs = runUnderQemu(bytes, args);
    expect(theirs.status, theirs.stderr).toBe(status);
    expect(theirs.stdout.toString()).toContain(known);

    const streams = new CapturedStreams();
    const ours = await run({ file, bytes }, { ...MACHINES[level], args, streams, maxCycles: 2e7 });
    expect(ours.status, ours.message).toBe(status);
    expect(streams.stdout.toString()).toBe(theirs.stdout.toString());
  });
});
