import { readFileSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { op } from '../../../host/assembler/mnemonics.ts';
import { label, source, word } from '../../../host/assembler/program.ts';
import { REGION_CALL } from '../../../emulator/process/system-calls.ts';
import { run } from '../../../host/index.ts';
import { scratch } from '../scratch.ts';
import { annotated, copier, executable, exit, printer, runCaptured, spin } from './executables.ts';

const again = label();
const forever = [again, op.b(again)];

test('a program prints, and its status and instructions are reported', async () => {
  const { stdout, status, message, statistics } = await runCaptured(printer('héllo\n', [...spin(10), ...exit(42)]));
  expect([stdout, status, message]).toEqual(['héllo\n', 42, undefined]);
  expect(statistics).toMatchObject({
    version: 1,
    ending: 'exit',
    measured: 'run',
    cycles: null,
    instructions: 6 + 22 + 3,
    traps: { eviction: 0, overflow: 0, underflow: 0 },
    heapWords: 0,
    config: { checks: 'hardware', handlers: 'microcode', stackCache: 8192, heap: 64 << 20, engine: 'isa' },
  });
});

test('a program gets its input and its arguments', async () => {
  expect((await runCaptured(copier(), {}, 'typed')).stdout).toBe('typed');
  const exitWithCount = executable([op.lwz(3, 0, 1), op.li(0, 1), op.sc()]);
  expect((await runCaptured(exitWithCount, { args: ['a', 'b'] })).status).toBe(3);
});

test('a file is refused with the option that would allow it', async () => {
  const path = scratch({ data: 'secret' })('data');
  const warnings: string[] = [];
  const refused = await runCaptured(copier(path), { onWarning: (warning) => warnings.push(warning) });
  expect(refused.stdout).not.toContain('secret');
  expect(warnings).toEqual([`a.out: the program may not read ${path}; to let it, give --allow-read ${path}`]);
  expect(await runCaptured(copier(path), { allowRead: [path] })).toMatchObject({ stdout: 'secret', files: [path] });
});

test.each([
  [[word(0)], 'a.out: in `start`: illegal instruction 0x00000000 at 0x00010018'],
  [
    [word(0xfc22182a)],
    'a.out: in `start`: floating-point instruction 0xfc22182a at 0x00010018; this processor has none',
  ],
  [[op.lwz(3, 8, 0)], 'a.out: in `start`: wild address 0x00000008 in `lwz r3,8(0)` at 0x00010018'],
  [[op.blr()], 'a.out: jump to the wild address 0x00000000'],
  [[op.li(0, 999), op.sc()], 'a.out: in `start`: unknown system call 999 at 0x0001001c; the known ones are exit,'],
])('a fault says what and where, after the output so far: %#', async (items, text) => {
  const { stdout, status, message, statistics } = await runCaptured(printer('so far', items));
  expect([stdout, status, statistics.ending]).toEqual(['so far', 70, 'fault']);
  expect(message).toContain(text);
});

test('a fault in compiled Scheme names the source line', async () => {
  const elf = annotated([source({ file: 'a.scm', line: 2, column: 3 }), word(0)], { sources: { 'a.scm': '' } });
  expect((await runCaptured(elf)).message).toMatch(/^a\.scm:2:3: in `main`: illegal instruction/);
});

test('the limit stops a run exactly, and the statistics are written', async () => {
  const stats = scratch()('stats.json');
  const { status, statistics } = await runCaptured(executable(forever), { maxCycles: 20_001, stats });
  expect([status, statistics.ending, statistics.instructions]).toEqual([3, 'cycle-limit', 20_001]);
  expect(JSON.parse(readFileSync(stats, 'utf8'))).toEqual(statistics);
});

test('a signal stops an endless run', async () => {
  const { status, statistics } = await runCaptured(executable(forever), { signal: AbortSignal.timeout(20) });
  expect([status, statistics.ending]).toEqual([130, 'interrupted']);
});

test('marked regions add up, and leave out the rest', async () => {
  const mark = (start: number) => [op.li(3, start), op.li(0, REGION_CALL), op.sc()];
  const region = (turns: number) => [...mark(1), ...spin(turns), ...mark(0)];
  const { statistics } = await runCaptured(
    executable([...spin(50), ...region(3), ...spin(50), ...region(4), ...exit(0)]),
  );
  // Each region has its loop, and the two instructions that prepare its closing call.
  expect(statistics).toMatchObject({ measured: 'region', instructions: 8 + 2 + 10 + 2 });
  expect(statistics.wholeRun.instructions).toBe(2 * 102 + 8 + 10 + 4 * 3 + 3);
  const open = await runCaptured(executable([...spin(50), ...mark(1), ...exit(0)]));
  expect(open.statistics.instructions).toBe(3);
});

test('an output that cannot be written, or that would replace the program, fails before the run', async () => {
  const path = scratch({ program: printer('ran') });
  symlinkSync(path('program'), path('link'));
  const attempt = (stats: string) => run({ file: path('program') }, { engine: 'isa', stats });
  await expect(attempt(path('no/stats'))).rejects.toThrow(
    `cannot write ${path('no/stats')}: its folder does not exist`,
  );
  await expect(attempt(path())).rejects.toThrow('it is a folder');
  await expect(attempt(path('link'))).rejects.toThrow('it is also an input of this command');
  expect(new Uint8Array(readFileSync(path('program')))).toEqual(printer('ran'));
});

test('an executable built from Scheme brings its target, and refuses another', async () => {
  const elf = annotated(exit(0), { target: { checks: 'software' } });
  const { config } = (await runCaptured(elf, { checks: 'software' })).statistics;
  expect(config).toMatchObject({ checks: 'software', handlers: 'software', stackCache: 512, heap: 4096 });
  await expect(runCaptured(elf, { stackCache: 8192 })).rejects.toThrow(
    'a.out was built with --stack-cache 512, and cannot run with --stack-cache 8K; build it again, or run its source',
  );
  await expect(runCaptured(elf, { checks: 'hardware' })).rejects.toThrow('built with --overflow software');
});

test.each([
  [{ stackCash: 512 }, 'unknown option `stackCash`; did you mean `stackCache`?'],
  [{ stackCache: 500 }, '--stack-cache is `500`; it must be a power of two from 256 to 1M'],
  [{ vcd: 'a.vcd' }, '--vcd needs --engine rtl or lockstep, not isa'],
  [{ alloc: 'heap' }, '--alloc is for Scheme, and a.out was not built from that'],
  [{ dcache: 32 }, '--dcache is 32; with --dcache-line 32 and --dcache-ways 2 it must be at least 64'],
  [{ checks: 'software', handlers: 'microcode' }, '--handlers microcode needs a hardware check'],
])('%o is refused', async (options, message) => {
  await expect(runCaptured(printer(''), options as object)).rejects.toThrow(message);
});
