import { existsSync, readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadAddress, op } from '../../../host/assembler/mnemonics.ts';
import { label, space } from '../../../host/assembler/program.ts';
import type { RunOptions } from '../../../host/index.ts';
import { readDump } from '../../waveforms/vcd/read-dump.ts';
import { executable, exit, spin } from '../run/executables.ts';
import { scratch } from '../scratch.ts';
import { trace } from './programs.ts';

/**
 * Each turn adds up a buffer, changes it, reads a byte into it and writes that out. The buffer is larger than the data
 * cache, so a replay goes wrong unless it undoes both the cache's writes to memory and the host's.
 */
function echoingSums() {
  const [buffer, turn, word] = [label(), label(), label()];
  const call = (number: number, descriptor: number) => [
    ...[op.li(0, number), op.li(3, descriptor), op.addi(4, 20, 4), op.li(5, 1), op.sc()],
  ];
  const sum = [op.lwzu(7, 4, 6), op.add(22, 22, 7), op.stw(22, 0, 6), op.bdnz(word)];
  const body = [op.li(7, 64), op.mtctr(7), op.mr(6, 20), word, ...sum, ...call(3, 0), ...call(4, 1)];
  const loop = [op.li(21, TURNS), turn, ...body, op['addic.'](21, 21, -1), op.bne(turn)];
  return { file: 'a.out', bytes: executable([...loadAddress(20, buffer), ...loop, ...exit(0)], [buffer, space(512)]) };
}

const TURNS = 56;
const INPUT = Array.from({ length: TURNS }, (_, i) => String.fromCharCode(33 + (i % 90))).join('');
const MACHINE = { heap: 2 ** 16, dcache: 128, signals: ['memory', 'chip.outcome.write', 'host', 'view.storeData'] };

test('a window has the values of the full dump, and tracing changes no cycle and repeats no input or output', async () => {
  const path = scratch();
  const traced = (options: RunOptions) => trace(echoingSums(), { ...MACHINE, ...options }, INPUT);
  const full = await traced({ vcd: path('full.vcd') });
  const options = { trigger: 'host.resume=1:99', window: '1500:2500' };
  const windowed = await traced({ ...options, vcd: path('window.vcd.gz') });
  for (const { stdout, statistics } of [full, windowed]) {
    expect([stdout, statistics.ending]).toEqual([INPUT, 'exit']);
  }
  expect(windowed.statistics).toEqual(full.statistics);

  const { firstCycle: first, lastCycle: last, triggerCycle } = windowed.captured!;
  expect(first, 'the run has forgotten its first checkpoint').toBeGreaterThan(2 ** 15 + 1000);
  const window = readDump(path('window.vcd.gz'));
  expect([...window.cycles.keys()]).toEqual(Array.from({ length: 4001 }, (_, i) => triggerCycle! - 1500 + i));
  expect(window).toEqual(readDump(path('full.vcd'), { first, last }));
  expect(window.cycles.get(triggerCycle!)![window.names.indexOf('host.resume')]).toBe('1');
});

const spinner = { file: 'a.out', bytes: executable([...spin(2000), ...exit(0)]) };
const SMALL = { heap: 2 ** 16, checks: 'software' } as const;

test('`end` keeps the cycles that lead to a fault', async () => {
  const wild = { file: 'a.out', bytes: executable([...spin(20), op.lwz(3, 0, 0)]) };
  const { status, statistics, captured } = await trace(wild, { ...SMALL, trigger: 'end', window: '3:9' });
  expect(status).toBe(70);
  expect(captured).toMatchObject({ firstCycle: statistics.cycles! - 4, lastCycle: statistics.cycles! - 1 });
  expect(captured!.text).toMatch(/^memory .*\|lwz r3,0\(0\)/m);
});

test('files stop at the size limit, whole, and the run goes on', async () => {
  const path = scratch();
  const maxDump = 2 ** 17;
  const { status, warnings } = await trace(spinner, { ...SMALL, vcd: path('a.vcd'), kanata: path('a.log'), maxDump });
  expect(status).toBe(0);
  for (const name of ['a.vcd', 'a.log'])
    expect(statSync(path(name)).size / maxDump).toSatisfy((x: number) => 0.9 < x && x <= 1);
  const last = readDump(path('a.vcd')).cycles.size - 1;
  expect(warnings).toHaveLength(2);
  expect(warnings).toContain(
    `${path('a.vcd')} ends with cycle ${last}, at the limit of --max-dump 128K; give --trigger to choose the cycles, or a larger limit`,
  );
});

test('a trigger that never fires gives the count, and writes nothing', async () => {
  const path = scratch();
  const { status, warnings } = await trace(spinner, { ...SMALL, trigger: 'procedure=start:2', vcd: path('a.vcd') });
  expect([status, readdirSync(path())]).toEqual([0, []]);
  expect(warnings).toEqual([
    '--trigger procedure=start:2 never fired, so no waveform was written: the run had 1 call of `start`',
  ]);
});

test.runIf(existsSync('/dev/full'))("a full disk in mid-run is the command's failure, not the program's", async () => {
  await expect(trace(spinner, { ...SMALL, kanata: '/dev/full' })).rejects.toThrow(
    'cannot write /dev/full: the disk is full',
  );
});

test.each<[RunOptions, string]>([
  [{ trigger: 'evicton:3' }, 'did you mean `eviction`?'],
  [{ trigger: 'eviction:0' }, 'an optional :N from 1 up'],
  [{ trigger: 'end', window: '40' }, '--window is `40`; it must be two counts of cycles'],
  [{ window: '1:1' }, '--window needs --trigger or --html'],
  [{ trigger: 'end', open: true }, '--open needs --vcd'],
  [{ trigger: 'end', window: '2000:0' }, 'a diagram holds at most 2000 cycles'],
  [{ profile: true, engine: 'isa' }, '--profile needs --engine rtl or lockstep, not isa'],
  [{ trigger: 'end', svg: '/no/such/folder/a.svg' }, 'cannot write /no/such/folder/a.svg: its folder does not exist'],
  [{ vcd: 'a b.vcd.gz', open: true }, 'GTKWave cannot open a .gz whose path has " "'],
  [{ vcd: 'a\n^>1 b.vcd' }, 'a path that has a control character'],
])('%j is refused before the run', async (options, message) => {
  await expect(trace(spinner, options)).rejects.toThrow(message);
});

test("a dump's companions replace no other file of the command", async () => {
  const path = scratch({ 'b.filters': '' });
  await expect(trace(spinner, { vcd: path('a.fst.vcd'), stats: path('a.fst.gtkw') })).rejects.toThrow(
    'also another output',
  );
  await expect(trace(spinner, { vcd: path('b.vcd') })).rejects.toThrow('b.filters: it is a file');
});
