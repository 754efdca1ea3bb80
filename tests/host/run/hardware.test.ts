import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TAGS } from '../../../hdl/processor/architecture/objects.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { REGION_CALL } from '../../../emulator/process/system-calls.ts';
import { sum } from '../../../host/run/statistics.ts';
import { formatSummary } from '../../../host/run/summary.ts';
import { CYCLE_TIME } from '../../../waveforms/vcd/writer.ts';
import { scratch } from '../scratch.ts';
import { annotated, executable, exit, runCaptured, spin } from './executables.ts';

const evictPair = [op.addi(1, 1, -8), op.addi(3, 1, TAGS.pair), op.stwt(3, 0, 30)];
const startRegion = [op.li(3, 1), op.li(0, REGION_CALL), op.sc()];
const evicting = annotated([...spin(20), ...startRegion, ...evictPair, ...exit(0)]);

test('the causes sum to the cycles, and neither a waveform nor lockstep changes them', async () => {
  const plain = (await runCaptured(evicting, { engine: undefined })).statistics;
  expect(plain).toMatchObject({ config: { engine: 'rtl' }, measured: 'region', instructions: 6, evictedWords: 2 });
  expect(sum(Object.values(plain.cyclesBy))).toBe(plain.cycles);
  expect(sum(Object.values(plain.breakdown).flatMap(Object.values))).toBe(plain.cycles);
  expect(plain.cyclesBy.program).toBe(6);
  expect(plain.breakdown.eviction!.microcode).toBeGreaterThan(0);

  const vcd = scratch()('run.vcd');
  const watched = (await runCaptured(evicting, { engine: undefined, checkTro: true, vcd })).statistics;
  expect(watched).toEqual({ ...plain, config: { ...plain.config, engine: 'lockstep', checkTro: true } });
  expect(readFileSync(vcd, 'utf8').endsWith(`\n#${plain.wholeRun.cycles! * CYCLE_TIME}\n`)).toBe(true);
});

test('the cycle limit leaves a complete waveform', async () => {
  const vcd = scratch()('run.vcd');
  const { status, statistics } = await runCaptured(executable(spin(1000)), { engine: 'rtl', maxCycles: 50, vcd });
  expect([status, statistics.cycles]).toEqual([3, 50]);
  expect(readFileSync(vcd, 'utf8').endsWith(`\n#${50 * CYCLE_TIME}\n`)).toBe(true);
});

test('a step added to a microcode routine costs one cycle for each trap', async () => {
  const path = scratch({ 'slow.mjs': 'export default (_, { eviction }) => ({ eviction: [[], ...eviction] });' });
  const microcycles = async (microcode?: string) =>
    (await runCaptured(evicting, { engine: 'rtl', microcode })).statistics.breakdown.eviction!.microcode;
  expect((await microcycles(path('slow.mjs'))) - (await microcycles())).toBe(1);
});

test('a fast-forwarded region does the same work, with cold caches', async () => {
  const whole = (await runCaptured(evicting, { engine: 'rtl' })).statistics;
  const { statistics } = await runCaptured(evicting, { engine: 'rtl', fastForward: true });
  const { instructions, traps, heapWordsBy, wholeRun } = whole;
  expect(statistics).toMatchObject({ instructions, traps, heapWordsBy, wholeRun: { ...wholeRun, cycles: null } });
  expect(statistics.fastForwarded).toEqual({ instructions: wholeRun.instructions - instructions - 1, caches: 'cold' });
  expect(formatSummary(statistics)).toContain('the caches started cold');
});

test('fast-forwarding says when it finds no region, and refuses what needs the whole run', async () => {
  const warnings: string[] = [];
  const options = { engine: undefined, fastForward: true, onWarning: (text: string) => warnings.push(text) };
  expect(await runCaptured(executable(exit(7)), options)).toMatchObject({ status: 7, statistics: { cycles: null } });
  expect(warnings).toEqual([expect.stringContaining('before any measured region')]);
  await expect(runCaptured(evicting, { ...options, checkTro: true })).rejects.toThrow('needs the whole run');
  await expect(runCaptured(evicting, { ...options, engine: 'isa' })).rejects.toThrow('needs --engine rtl or lockstep');
});
