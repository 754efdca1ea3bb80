import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadAddress, op } from '../../../host/assembler/mnemonics.ts';
import { label, space } from '../../../host/assembler/program.ts';
import { copier, executable, exit, ORIGIN, runCaptured, spin } from '../run/executables.ts';
import { scratch } from '../scratch.ts';
import { attach, framed, serve } from './client.ts';

const [PC, LR] = [32, 35];
const hex = (value: number) => value.toString(16);
const at = (index: number) => ORIGIN + 4 * index;
const program = (bytes: Uint8Array) => ({ file: 'a.out', bytes });

/** Adds 3, 2 and 1 to a word in memory, whose address is in r4, and exits with the sum. */
const [cell, top] = [label(), label()];
const SUM = executable(
  [
    ...[...loadAddress(4, cell), op.li(5, 3)],
    ...[top, op.lwz(3, 0, 4), op.add(3, 3, 5), op.stw(3, 0, 4), op['addic.'](5, 5, -1), op.bne(top)],
    ...[op.lwz(3, 0, 4), op.li(0, 1), op.sc()],
  ],
  [cell, space(4)],
);
const [LOAD, STORE, LAST_LOAD] = [at(3), at(5), at(8)];

const again = label();
const FOREVER = executable([again, op.b(again)]);

describe.each(['isa', 'rtl'] as const)('on %s', (engine) => {
  test('breakpoints, steps and watchpoints stop where they should, and change no statistic', async () => {
    const { ask, register, ended } = await attach(program(SUM), { engine });
    expect([await ask('?'), await register(PC)]).toEqual(['S05', ORIGIN]);
    await ask(`Z0,${hex(STORE)},4`);
    expect([await ask('c'), await register(PC), await register(3)]).toEqual(['S05', STORE, 3]);
    const address = hex(await register(4));
    expect([await ask(`m${address},4`), await ask('s'), await ask(`m${address},4`)]).toEqual([
      '00000000',
      'S05',
      '00000003',
    ]);
    await ask(`z0,${hex(STORE)},4`);

    await ask(`Z2,${address},4`);
    expect([await ask('c'), await ask(`m${address},4`)]).toEqual([`T05watch:${address};`, '00000005']);
    await ask(`z2,${address},4`);
    // gdb steps over the access that it takes to be next.
    expect([await ask('s'), await register(PC)]).toEqual(['S05', STORE + 4]);
    await ask(`Z3,${address},4`);
    expect([await ask('c'), await ask('s'), await register(PC)]).toEqual([`T05rwatch:${address};`, 'S05', LOAD + 4]);
    await ask(`z3,${address},4`);
    expect([await ask(`vCont;r${hex(LOAD)},${hex(LAST_LOAD)}`), await register(PC)]).toEqual(['S05', LAST_LOAD]);

    expect(await ask('vCont;c')).toBe('W06');
    const { statistics, warnings } = await ended;
    expect([statistics, warnings]).toEqual([(await runCaptured(SUM, { engine })).statistics, []]);
  });

  test('what gdb writes is seen by the very next instruction', async () => {
    const { ask, register, ended } = await attach(program(SUM), { engine });
    await ask(`Z0,${hex(LOAD)},4`);
    await ask('c');
    expect(await ask(`M${hex(await register(4))},4:00000010`)).toBe('OK');
    await ask('s');
    expect([await ask('P5=00000020'), await register(3), await ask('s'), await register(3)]).toEqual([
      ...['OK', 0x10],
      ...['S05', 0x30],
    ]);
    await ask('s');
    expect([await ask(`P${hex(PC)}=${hex(LAST_LOAD).padStart(8, '0')}`), await ask('c')]).toEqual(['OK', 'W30']);
    expect((await ended).warnings).toEqual([expect.stringContaining("no longer the program's own")]);
  });

  test('a fault is a signal, with the registers as they were before it', async () => {
    const elf = executable([op.lis(4, 0x100), op.mtlr(4), op.lwzu(3, 8, 4)]);
    const { ask, register, takePrinted, ended } = await attach(program(elf), { engine });
    expect([await ask('s'), await ask('s'), await ask('s')]).toEqual(['S05', 'S05', 'S0b']);
    expect(takePrinted()).toContain('wild address 0x01000008');
    expect([await register(PC), await register(4), await register(LR)]).toEqual([at(2), 1 << 24, 1 << 24]);
    expect([await ask('m1000008,4'), await ask('P3=00000001'), await ask('C0b')]).toEqual(['E01', 'E01', 'X0b']);
    expect(await ended).toMatchObject({ status: 70, whereabouts: { registers: { pc: at(2), r4: 1 << 24 } } });
  });
});

test('monitor commands count cycles and draw them, and change no statistic', async () => {
  const path = scratch();
  const { ask, monitor, ended } = await attach(program(SUM), { engine: 'rtl' });
  const cycleIn = (text: string) => Number(/^cycle +(\d+)/.exec(text)![1]);
  const start = await monitor('cycle 0');
  expect(start).toMatch(/^memory +lis r4,/m);
  expect(cycleIn(await monitor('cycle'))).toBe(cycleIn(start) + 1);
  expect(await monitor('cycle')).toMatch(/^memory +li r5,3/m);
  expect(await monitor('window 2')).toMatch(/^memory +\|lis r4,\d+ +\|ori r4,r4,\S+$/m);
  expect(await monitor(`window ${path('a.vcd')}`)).toContain('a.gtkw');
  expect(readFileSync(path('a.vcd'), 'utf8')).toContain('$enddefinitions');
  expect(await monitor(`window ${path('a.txt')}`)).toContain('must end in .vcd');
  expect(await monitor('cycle x')).toBe('monitor cycle: `x` must be a whole number from 0 up\n');
  expect(await monitor('cicle')).toBe('monitor cicle: no such command; did you mean `cycle`?\n');
  expect(await monitor('trap')).toBe('The run is over: the program exited with status 6\n');
  expect(await ask('c')).toBe('W06');
  expect((await ended).statistics).toEqual((await runCaptured(SUM, { engine: 'rtl' })).statistics);
});

test('an interrupt stops a program that waits for input, which it then gets', async () => {
  let isTyped = false;
  const written: Uint8Array[] = [];
  const streams = {
    read: (buffer: Uint8Array) => ((buffer[0] = 120), 1),
    write: (_: number, bytes: Uint8Array) => void written.push(bytes),
    async awaitInput(_: number, signal?: AbortSignal) {
      if (isTyped) return;
      socket.write('\x03');
      await once(signal!, 'abort');
    },
  };
  const { ask, socket } = await attach(program(copier()), { engine: 'rtl', streams });
  expect(await ask('c')).toBe('S02');
  isTyped = true;
  expect([await ask('c'), Buffer.concat(written).toString()]).toEqual(['W00', 'x']);
});

test('an interrupt stops an endless run, and killing it leaves statistics', async () => {
  const { ask, answer, register, socket, ended } = await attach(program(FOREVER), { engine: 'isa' });
  await ask('s');
  socket.write(framed('c'));
  setTimeout(() => socket.write('\x03'), 10);
  expect([await answer(), await register(PC)]).toEqual(['S02', ORIGIN]);
  await ask('vKill;1');
  expect(await ended).toMatchObject({
    status: 130,
    message: 'a.out: in `start`: killed by gdb',
    statistics: { ending: 'interrupted' },
  });
});

test('the limit of cycles is a signal', async () => {
  const { ask, ended } = await attach(program(FOREVER), { engine: 'isa', maxCycles: 100 });
  expect([await ask('c'), await ask('c')]).toEqual(['S18', 'X18']);
  expect((await ended).statistics).toMatchObject({ status: 3, instructions: 100 });
});

test('gdb can fetch the executable, and no other file', async () => {
  const { ask } = await attach(program(SUM), { engine: 'isa' });
  const open = (path: string) => ask(`vFile:open:${Buffer.from(path).toString('hex')},0,0`);
  expect(await open(import.meta.filename)).toBe('F-1,2');
  expect(await open((await ask('qXfer:exec-file:read::0,1000')).slice(1))).toBe('F1');
  expect(await ask('vFile:pread:1,4,0')).toBe('F4;\x7fELF');
});

describe('bad input', () => {
  const LONG = executable([...spin(1000), ...exit(7)]);
  const whole = { status: 7, statistics: { ending: 'exit', instructions: 2005 } };

  test('a port in use is refused, with statistics', async () => {
    const occupant = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void occupant.close());
    await once(occupant, 'listening');
    const [gdb, stats] = [(occupant.address() as AddressInfo).port, scratch()('stats.json')];
    expect(await runCaptured(LONG, { gdb, stats })).toMatchObject({
      status: 2,
      message: `a.out: cannot wait for gdb on 127.0.0.1:${gdb}: the port is in use; give another, or 0 for any free one`,
    });
    expect(JSON.parse(readFileSync(stats, 'utf8'))).toMatchObject({ status: 2, instructions: 0 });
  });

  test.each(['destroy', 'resetAndDestroy'] as const)('the program outlives its debugger: %s', async (leave) => {
    const { ask, socket, ended } = await attach(program(LONG), { engine: 'isa' });
    await ask(`Z0,${hex(at(2))},4`);
    await ask('c');
    socket[leave]();
    const warnings = ['a.out: the debugger has gone away, so the program runs on without it'];
    expect(await ended).toMatchObject({ ...whole, warnings });
  });

  test('a malformed packet is reported, and the session goes on', async () => {
    const { ask, next, socket, ended } = await attach(program(LONG), { engine: 'isa' });
    socket.write('$g#00');
    await next(/^-/);
    socket.write('\x1b[2J');
    expect([await ask('m10000'), await ask('Mzz,1:00'), await ask('qNovel')]).toEqual(['E01', 'E01', '']);
    expect([await ask('pff'), await ask('m0,4'), await ask('M10000,2:00')]).toEqual(['E01', 'E01', 'E01']);
    socket.write(`$${'x'.repeat(20_000)}`);
    await next(/^-/);
    expect(await ask('D')).toBe('OK');
    const { warnings, ...result } = await ended;
    expect(result).toMatchObject(whole);
    expect(warnings.slice(0, 5).map((text) => text.replace(/^a.out: ignored a malformed packet .*?, /, ''))).toEqual([
      '`$g#00`: it should end in #67',
      '`\\x1b[2J`: it does not start with `$`',
      '`m10000`: that is not what follows `m`',
      '`Mzz,1:00`: that is not what follows `M`',
      `\`$${'x'.repeat(39)}...\`: it is longer than 16384`,
    ]);
  });

  test('a request for a web page is not obeyed', async () => {
    const { socket, ended } = await attach(program(LONG), { engine: 'isa' });
    socket.write(`POST / HTTP/1.1\r\n\r\n${framed('k')}`);
    expect(await ended).toMatchObject(whole);
  });

  test('Ctrl-C ends the wait for a debugger', async () => {
    const { interrupt, ended } = await serve(program(LONG), { engine: 'isa' });
    interrupt();
    expect(await ended).toMatchObject({ status: 130, message: 'a.out: interrupted' });
  });
});
