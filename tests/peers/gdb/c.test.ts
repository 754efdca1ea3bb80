import { basename } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadElf } from '../../../host/elf/load.ts';
import { formatBacktrace } from '../../../host/run/whereabouts.ts';
import { CodeMap } from '../../../host/program/code-map.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { attach } from '../../host/debug/client.ts';
import { start } from '../../host/cli/flophouse.ts';
import { runCaptured } from '../../host/run/executables.ts';
import { compileC } from '../c/gcc.ts';
import { scratchFile, toolOutput } from '../tools.ts';
import { checkBacktraces } from './calls-in-progress.ts';
import { debug, framesIn } from './gdb.ts';

const tally = (...flags: string[]) => ({
  file: 'a.out',
  bytes: compileC(new URL('tally.c', import.meta.url), ...flags),
});

const CALLS = ['add:6', 'count_down:11', 'count_down:12', 'count_down:12', 'count_down:12', 'main:19'];

test.each(['rtl', 'isa', 'lockstep'] as const)(
  'gdb breaks, steps, watches and unwinds in C, and changes no count: %s',
  async (engine) => {
    const program = tally('-O0', '-g');
    const { said, statistics, warnings } = await debug(program, { engine }, [
      ['break tally.c:11 if n == 0'],
      ['continue', /Breakpoint 1, count_down \(from=0x\w+, n=0\)/],
      ['step', /^add \(from=.*:6\n/],
      ['bt'],
      ['rwatch -l *from'],
      ['continue', 'Value = 100'],
      ['delete'],
      ['watch total'],
      ['continue', /Old value = 0\nNew value = 100\n.*^7\t/ms],
      ['finish', /Value returned is \$1 = 100/],
      ['continue', 'exited normally'],
    ]);
    expect([framesIn(said[3]), warnings]).toEqual([CALLS, []]);
    expect(statistics).toEqual((await runCaptured(program.bytes, { engine })).statistics);
  },
);

test.each(['rtl', 'isa'] as const)('gdb sets a variable and calls a procedure: %s', async (engine) => {
  const { stdout } = await debug(tally('-O0', '-g'), { engine }, [
    ['tbreak add'],
    ['continue'],
    ['set var *from = 7'],
    ['print add(from)', '= 7'],
    ['continue', 'exited normally'],
  ]);
  expect(stdout).toBe('total e\n');
});

test('in lockstep, gdb may not write', async () => {
  const { warnings } = await debug(tally('-g'), { engine: 'lockstep' }, [
    ['set var total = 1', 'Cannot access memory'],
  ]);
  expect(warnings).toEqual([expect.stringContaining('may not write to the machine in lockstep')]);
});

test.each([{}, { writeMiss: 'validate' }] as const)(
  'after each step the hardware shows what the model does, though its cache is busy: %o',
  async (options) => {
    const program = tally('-O0');
    const caches = { dcache: 32, dcacheLine: 16, dcacheWays: 1, ...options };
    const both = [await attach(program, { engine: 'isa' }), await attach(program, { engine: 'rtl', ...caches })];
    const stack = ((await both[0].register(1)) - 256).toString(16);
    for (let steps = 0; steps < 200; steps++) {
      const [model, hardware] = await Promise.all(
        both.map(async ({ ask }) => [await ask('s'), await ask('g'), await ask(`m${stack},100`)]),
      );
      expect(hardware, `step ${steps}`).toEqual(model);
    }
  },
);

test('gdb stops at a fault', async () => {
  const { said, status } = await debug(tally('-O2', '-g'), { args: ['null'] }, [
    ['continue', /wild address 0x00000000.*received signal SIGSEGV/s],
    ['bt'],
    ['continue', 'terminated with signal SIGSEGV'],
  ]);
  expect([framesIn(said[1]), status]).toEqual([CALLS, 70]);
});

test('a fault gives the line, the backtrace and the registers', async () => {
  const path = scratchFile('tally', tally('-O2', '-g').bytes);
  const { status, stderr } = await start(['run', path, '-q', '--', 'null']).ended;
  expect(status).toBe(70);
  expect(stderr.replaceAll(import.meta.dirname + '/', '')).toMatch(
    /^tally.c:6:\d+: in `add`: wild address .*\n {2}in add at tally.c:6:\d+\n.*\n {2}called from count_down at tally.c:12:15 \(3 times\)\n {2}called from main at tally.c:19:3\n.*\n\n {2}r0 .* r3 +00000000\n/,
  );
});

const VERSION_5 = ['-gdwarf-5', '-gno-as-loc-support'];

test.each([
  ['-O0', '-gdwarf-4'],
  ['-O2', '-gdwarf-5'],
  ['-O2', ...VERSION_5],
  ['-Os', '-gdwarf-4', '-gno-as-loc-support', '-fno-asynchronous-unwind-tables'],
])('the lines are those of addr2line, and the backtrace has the calls in progress: %s %s %s', async (...flags) => {
  const program = tally(...flags);
  const code = new CodeMap(executableProgram(program.file, program.bytes));
  const addresses = code.procedures
    .filter(({ name }) => ['add', 'count_down', 'main', 'memset'].includes(name))
    .flatMap(({ from, to }) => Array.from({ length: (to + 1 - from) / 4 }, (_, i) => from + 4 * i))
    .filter((address) => code.lineAt(address));
  const input = addresses.map((address) => address.toString(16)).join('\n');
  const theirs = toolOutput('powerpc-linux-gnu-addr2line', ['-s', '-e', scratchFile('tally', program.bytes)], {
    input,
  });
  const ours = addresses.map((address) => code.lineAt(address)!).map(({ file, line }) => `${basename(file)}:${line}`);
  expect(ours.length).toBeGreaterThan(50);
  expect(ours).toEqual(theirs.match(/^\S+/gm));
  expect(await checkBacktraces(program, {}, 'main')).toMatchObject({ status: 0, wrong: [], deepest: 5 });
});

test('without debugging information, a backtrace still has the procedures', async () => {
  const { whereabouts } = await runCaptured(tally('-O2', '-fno-asynchronous-unwind-tables').bytes, { args: ['null'] });
  expect(formatBacktrace(whereabouts!).replace(/ at 0x\w+/g, '')).toBe(
    '  in add\n  called from count_down\n  called from count_down (3 times)\n  called from main\n  called from start\n',
  );
});

test('damage to the debugging sections costs no more than the places', async () => {
  const { bytes } = tally('-O2', ...VERSION_5);
  const places = [...loadElf(bytes, 'tally').sections]
    .filter(([name]) => /^\.(debug_line|eh_frame)/.test(name))
    .flatMap(([, section]) => Array.from(section, (_, i) => section.byteOffset - bytes.byteOffset + i));
  const changes = fc.array(fc.tuple(fc.constantFrom(...places), fc.nat(255)), { minLength: 20, maxLength: 40 });
  const property = fc.asyncProperty(changes, async (pairs) => {
    const damaged = pairs.reduce((all, [index, byte]) => all.with(index, byte), Uint8Array.from(bytes));
    const { status, message } = await runCaptured(damaged, { args: ['null'] });
    expect([status, message]).toEqual([70, expect.stringContaining('in `add`: wild address')]);
  });
  await fc.assert(property, { seed: 19, numRuns: 40 });
});
