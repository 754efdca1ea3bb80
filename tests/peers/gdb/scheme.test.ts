import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { build, CapturedStreams, run } from '../../../host/index.ts';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { serve } from '../../host/debug/client.ts';
import { findTool, runTool, scratchFile, scratchFolder } from '../tools.ts';
import { BUSY, checkBacktraces, CRAMPED } from './calls-in-progress.ts';
import { debug, framesIn, startGdb } from './gdb.ts';

const TALLY = { file: fileURLToPath(new URL('tally.scm', import.meta.url)) };

const callers = (depth: number, line: number) => [...Array(depth).fill('count-down:8'), `the program:${line}`];

test.each([
  { engine: 'rtl' },
  { engine: 'isa' },
  { engine: 'isa', handlers: 'software' },
  { engine: 'isa', strategy: 'gc' },
] as const)('gdb breaks, steps, watches and unwinds in Scheme source, and changes no count: %o', async (chosen) => {
  const options = { ...chosen, stackCache: 256 };
  const { said, stdout, statistics, warnings } = await debug(TALLY, options, [
    ['break tally.scm:7'],
    ['continue', /Breakpoint 1, count-down \(\) at .*tally.scm:7\n7\t +\(add! 100\)/],
    ['bt'],
    ['step', /add! \(\) at .*:3\n/],
    ['watch total'],
    ['continue', /Old value = 0\nNew value = 400\n/],
    ['monitor print total', /^100\n$/],
    ['monitor print kept', '((2 . "x") (1 . "x"))\n'],
    ['delete 2'],
    // By now most of the frames are in the heap.
    ['continue'],
    ['bt'],
    ['monitor backtrace', /called from count-down at .*:8:10 \(60 times\)\n +called from the program/],
    ['frame 50'],
    ['finish'],
    ['bt'],
    // Only the general version of the code sees a flonum.
    ['continue', 'Breakpoint 1,'],
    ['bt'],
    ['continue', 'exited normally'],
  ]);
  expect(framesIn(said[2])).toEqual(['count-down:7', ...callers(3, 13)]);
  expect(framesIn(said[10])).toEqual(['count-down:7', ...callers(60, 14)]);
  expect(framesIn(said[14])).toEqual(callers(10, 14));
  expect(framesIn(said[16])).toEqual(['count-down:7', ...callers(1, 15)]);
  expect([stdout, warnings]).toEqual(['103260301\n', []]);
  expect(statistics).toEqual((await run(TALLY, { ...options, streams: new CapturedStreams() })).statistics);
});

test('a line is met once in each call, and `next` passes over a call that spills its frame', async () => {
  await debug(TALLY, { engine: 'isa', stackCache: 256 }, [
    ['break count-down'],
    ['break tally.scm:8'],
    ['ignore 1 1000'],
    ['ignore 2 1000'],
    ['tbreak tally.scm:14'],
    ['continue'],
    ['next', /^15\t/],
    ['next', /^16\t/],
    ['info breakpoints', /hit 67 times.*hit 64 times/s],
  ]);
});

test('monitor commands follow a trap through its microcode', async () => {
  const options = { engine: 'rtl', stackCache: 256 } as const;
  const log = join(scratchFolder(), 'traps.jsonl');
  const { said, statistics } = await debug(TALLY, { ...options, trapLog: log }, [
    ['monitor trap overflow', /tally.scm:8:\d+: in `count-down`: overflow in cycle/],
    ['monitor cycle 2', /^activity +overflow\n.*^microcode +\w/ms],
    ['monitor window 8', /^failed check .*\|overflow/m],
    ['maintenance flush register-cache'],
    ['stepi'],
    ['print $r1 + 16 >= $stackBase', '= 1'],
    ['detach'],
  ]);
  const events = readFileSync(log, 'utf8').trim().split('\n');
  const { cycle } = events.map((line) => JSON.parse(line)).find(({ event }) => event === 'overflow');
  expect(said[0]).toContain(`in cycle ${cycle.toLocaleString('en-US')}\n`);
  expect(statistics).toEqual((await run(TALLY, { ...options, streams: new CapturedStreams() })).statistics);
});

test("gdb's Ctrl-C stops the hardware", async () => {
  const text = '(define (spin) (spin))\n(display "on")\n(flush-output-port)\n(spin)';
  const streams = new CapturedStreams();
  const { port, ended } = await serve({ file: 'spin.scm', text }, { engine: 'rtl', stackCache: 256, streams });
  const { child, said } = startGdb(`127.0.0.1:${port}`, ['continue']);
  await vi.waitUntil(() => streams.stdout.length > 0, { timeout: 60_000 });
  child.kill('SIGINT');
  expect((await said)[0]).toMatch(/received signal SIGINT.*spin \(\) at spin.scm:1/s);
  expect(await ended).toMatchObject({ status: 130, message: expect.stringMatching(/in `spin`: killed by gdb$/) });
});

test("an executable's DWARF satisfies readelf, and serves gdb under qemu-ppc", async () => {
  const path = scratchFile('tally', (await build(TALLY, { checks: 'software' })).elf);
  const { stdout, stderr } = runTool('powerpc-linux-gnu-readelf', ['--debug-dump', path]);
  expect([stderr, String(stdout)]).toEqual(['', expect.stringMatching(/DW_AT_name +: count-down\n/)]);

  const socket = join(scratchFolder(), 'socket');
  const qemu = spawn(findTool('qemu-ppc'), ['-g', socket, path]);
  onTestFinished(() => void qemu.kill('SIGKILL'));
  await vi.waitUntil(() => existsSync(socket), { timeout: 60_000 });
  const [, , backtrace] = await startGdb(socket, ['break tally.scm:3', 'continue', 'bt'], path).said;
  expect(framesIn(backtrace)).toEqual(['add!:3', ...callers(3, 13)]);
});

test.each([
  ...TARGET_CHOICES.strategy.map((strategy) => ({ strategy })),
  ...[{ checks: 'software' }, { handlers: 'software' }, { strategy: 'stack-heap', checks: 'software' }],
] as const)('at each instruction, the backtrace has the calls in progress: %o', async (options) => {
  const { status, statistics, wrong, deepest } = await checkBacktraces(BUSY, { ...CRAMPED, ...options }, 'the program');
  expect([status, wrong]).toEqual([0, []]);
  expect(deepest).toBeGreaterThan(40);
  expect(statistics.collections).toBeGreaterThan(0);
});
