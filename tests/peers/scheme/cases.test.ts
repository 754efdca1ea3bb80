import { describe, expect, test } from 'vitest';
import { decode } from '../../../hdl/architecture/decoding.ts';
import { build } from '../../../host/run/build.ts';
import { CASES } from '../../host/scheme/cases.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';
import { runUnderQemu, scratchFile, toolOutput } from '../tools.ts';

const COMBINATIONS = (['hardware', 'software'] as const).flatMap((checks) =>
  (['lazy', 'heap'] as const).flatMap((alloc) => [512, 8192].map((stackCache) => ({ checks, alloc, stackCache }))),
);

describe.for(CASES)('$name', ({ name, text, output }) => {
  test.for(COMBINATIONS)(
    'in lockstep with $checks checks, $alloc allocation and $stackCache bytes',
    async (options) => {
      expect(await outputOf(text, { ...options, engine: 'lockstep', checkTro: true })).toBe(output);
    },
  );

  test('under qemu-ppc, in instructions that objdump reads as we do', async () => {
    const { elf } = await build({ file: name, text }, { checks: 'software', stackCache: 512 });
    const { status, stdout } = runUnderQemu(elf);
    expect([status, stdout.toString()]).toEqual([0, output]);

    const dump = toolOutput('powerpc-linux-gnu-objdump', ['-d', '-M', 'raw', scratchFile('program', elf)]);
    const rows = [...dump.matchAll(/^ *[0-9a-f]+:\t((?:[0-9a-f]{2} ){4})\t(\S+)/gm)];
    expect(rows.length).toBeGreaterThan(500);
    const ours = rows.map(([, bytes]) => decode(parseInt(bytes.replaceAll(' ', ''), 16))?.spelling);
    expect(ours).toEqual(rows.map(([, , mnemonic]) => mnemonic));
  });
});
