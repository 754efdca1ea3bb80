import { describe, expect, test } from 'vitest';
import { decode } from '../../../hdl/processor/architecture/decoding.ts';
import { build } from '../../../host/program/compile-source.ts';
import { CASES } from '../../host/scheme/cases.ts';
import { outputOf, STRATEGY_MIXES } from '../../host/scheme/run-scheme.ts';
import { runUnderQemu, scratchFile, toolOutput } from '../tools.ts';

const COMBINATIONS = (['hardware', 'software'] as const).flatMap((checks) =>
  (['lazy', 'heap'] as const).flatMap((alloc) => [512, 8192].map((stackCache) => ({ checks, alloc, stackCache }))),
);

describe.for(CASES)('$name', ({ name, text, output, isLong }) => {
  test.for(COMBINATIONS)(
    'in lockstep with $checks checks, $alloc allocation and $stackCache bytes',
    async (options) => {
      expect(await outputOf(text, { ...options, engine: 'lockstep', checkTro: true })).toBe(output);
    },
  );

  test.for(STRATEGY_MIXES.filter(({ strategy }) => strategy !== 'incremental'))(
    'under $strategy with $checks checks',
    async (options) => {
      const machine = { stackCache: 512, heap: isLong ? 2 ** 22 : 2 ** 16 };
      expect(
        await outputOf(text, { ...options, ...machine, engine: isLong ? 'isa' : 'lockstep', checkTro: false }),
      ).toBe(output);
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
