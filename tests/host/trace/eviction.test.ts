/** The eviction that docs/tutorial.md follows, in each form that a run can give it. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { decode } from '../../../hdl/processor/architecture/decoding.ts';
import { MEMORY_MAP, STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { FIXNUM, IMMEDIATES, TAGS } from '../../../hdl/processor/architecture/objects.ts';
import { TRAP_CAUSES } from '../../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { CYCLE_TIME } from '../../../waveforms/vcd/writer.ts';
import { readTrapLog, THREE_TRAPS, trace } from './programs.ts';
import { readKanata } from './read-kanata.ts';

interface Dump {
  signal: { name: string; wave: [time: string, digits: string][] }[];
}

const parser: { parse(text: string): Promise<Dump> } = createRequire(import.meta.url)('vcd-parser');
const folder = mkdtempSync(join(tmpdir(), 'flophouse-'));
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name: string) => join(folder, name);
const read = (name: string) => readFileSync(path(name), 'utf8');

const { stages, trap, microcode, mainWrite, sideWrite } = SIGNALS;
const signals = [stages.memory, trap, mainWrite, sideWrite].flatMap((group) => Object.values<string>(group));
const { statistics, captured, stdout } = await trace(THREE_TRAPS, {
  ...{ trigger: 'eviction:2', window: '4:30', signals: [...signals, `${microcode.running}, view`], show: true },
  ...{ vcd: path('e.vcd'), kanata: path('e.log'), trapLog: path('e.jsonl') },
});
const { firstCycle, lastCycle, triggerCycle, text } = captured!;
const logged = readTrapLog(path('e.jsonl'))[1];

test('the example takes all three traps, and the trap log has the trigger under its number', () => {
  expect(stdout).toBe(`7\n${(1100 * 1101) / 2}\n(3 . 4)\n`);
  expect(statistics.traps).toMatchObject({ eviction: 2, overflow: 1 });
  expect(statistics.traps.underflow).toBeGreaterThan(0);
  expect(logged).toMatchObject({ version: 1, event: 'eviction', number: 2, cycle: triggerCycle, line: 8 });
  expect(logged).toMatchObject({ procedure: 'remember!', object: '(3 . 4)', words: 2 });
  expect([firstCycle, lastCycle]).toEqual([logged.cycle - 4, logged.cycle + 30]);
});

test("vcd-parser finds the violating store, the trap, the microcode's copies and the resumed store, in that order", async () => {
  const dump = await parser.parse(read('e.vcd'));
  const at = (cycle: number, signal: string) => {
    const { wave } = dump.signal.find(({ name }) => name.split('[')[0] === `Board.${signal}`)!;
    return parseInt(wave.findLast(([time]) => Number(time) <= cycle * CYCLE_TIME)![1], 2);
  };
  const cycles = Array.from({ length: lastCycle - firstCycle + 1 }, (_, i) => firstCycle + i);
  const stores = (port: typeof mainWrite) =>
    cycles
      .filter((cycle) => at(cycle, port.valid))
      .map((cycle) => ({ cycle, address: at(cycle, port.address), data: at(cycle, port.data) }));

  const [violating, resumed] = cycles.filter(
    (cycle) => at(cycle, stages.memory.valid) && decode(at(cycle, stages.memory.word))?.row.mnemonic === 'stwt',
  );
  expect(at(violating, mainWrite.valid)).toBe(0);

  const trapped = cycles.find((cycle) => at(cycle, trap.valid))!;
  expect([trapped, TRAP_CAUSES[at(trapped, trap.cause)]]).toEqual([violating + 1, 'eviction']);
  const old = at(trapped, trap.value) - TAGS.pair;
  expect(old).toBeGreaterThanOrEqual(STACK_ADDRESS);

  const [car, cdr, store] = stores(mainWrite).filter(({ cycle }) => cycle > trapped);
  const copy = car.address;
  expect([old, copy]).toEqual([logged.from, logged.to]);
  expect(copy).toBeGreaterThanOrEqual(MEMORY_MAP.heap);
  expect([car.data, cdr.address, cdr.data]).toEqual([3 << FIXNUM.shift, copy + 4, 4 << FIXNUM.shift]);
  expect([car, cdr].map(({ cycle }) => at(cycle, microcode.running))).toEqual([1, 1]);
  const notes = stores(sideWrite);
  expect(notes).toMatchObject([
    { address: old, data: IMMEDIATES.moved },
    { address: old + 4, data: copy + TAGS.pair },
  ]);

  expect(resumed).toBeGreaterThan(Math.max(cdr.cycle, notes[1].cycle));
  expect(at(resumed, stages.memory.pc)).toBe(at(violating, stages.memory.pc));
  expect(store).toMatchObject({ cycle: resumed, data: copy + TAGS.pair });
  expect(store.address).toBeLessThan(MEMORY_MAP.text);
});

test('the save file marks the trap, and its filters name what the dump holds', () => {
  const save = read('e.gtkw');
  expect(save).toMatch(new RegExp(`^\\*\\S+ -1 ${triggerCycle! * CYCLE_TIME} `, 'm'));
  expect(save).toContain('[markername] Aeviction:2\n');
  const filters = [...save.matchAll(/^\^\d+ (.*)$/gm)].map(([, file]) => readFileSync(file, 'utf8')).join('');
  const pc = logged.pc.toString(16).toUpperCase().padStart(8, '0');
  for (const name of ['remember!', '8: (set! remembered point)', '?DarkMagenta?stwt r'])
    expect(filters).toContain(`${pc} ${name}`);
  for (const name of ['?move+1\n', '?eviction\n', ' #<moved>\n']) expect(filters).toContain(name);
});

const labelsOf = (waveform: string, row: string) =>
  waveform
    .split('\n')
    .filter((line) => new RegExp(`^${row} +\\|`).test(line))
    .flatMap((line) => line.split('|').slice(1))
    .map((label) => label.trim())
    .filter((label, i, all) => label !== '' && label !== all[i - 1]);

test('the Kanata log flushes the store, runs the microcode, and then retires the store', () => {
  expect(read('e.log')).toMatch(new RegExp(`^Kanata\t0004\nC=\t${firstCycle}\n`));
  const rows = readKanata(path('e.log'));
  expect(rows.filter(({ label }) => /stwt|microcode/.test(label))).toMatchObject([
    { label: expect.stringContaining('(eviction trap)'), stages: 'FDXM', flushed: true },
    { label: 'microcode: eviction', serial: triggerCycle, stageTips: labelsOf(text!, 'microcode') },
    { stages: 'FDXMW', flushed: false, tip: 'remember!: (set! remembered point)' },
  ]);
});
