/** What a page holds. tests/peers/page looks at it in a browser. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { op } from '../../../host/assembler/mnemonics.ts';
import type { RunOptions } from '../../../host/index.ts';
import { arrange, nest, type Part } from '../../../host/trace/page/browser/arrange.ts';
import { valueAt, type Box } from '../../../host/trace/page/film.ts';
import { executable, exit } from '../run/executables.ts';
import { scratch } from '../scratch.ts';
import { EVERY_EVENT, readTrapLog, SMALL, trace } from './programs.ts';
import { boxesAt, framesAt, readFilm } from './read-page.ts';

const textsOf = ({ cells }: Box, cycle: number) => cells.map(({ values }) => valueAt(values, cycle)!.text);

test('a page outlasts the window to show a whole spill, with a copy of each frame, and says when it cannot', async () => {
  const path = scratch();
  const options = { ...SMALL, maxCycles: 5000, trigger: 'overflow', html: path('a.html'), trapLog: path('a.jsonl') };
  const { warnings, captured } = await trace(EVERY_EVENT, options);
  const { cycle, cycles, words } = readTrapLog(path('a.jsonl')).find(({ event }) => event === 'overflow')!;
  const film = readFilm(path('a.html'));
  expect([warnings, film.warnings, captured!.lastCycle]).toEqual([[], [], cycle + 40]);
  expect([film.first, film.moments.length]).toEqual([cycle - 10, 10 + cycles + 10]);
  expect(film.episodes).toMatchObject([{ name: 'overflow:1', from: cycle, until: cycle + cycles }]);

  const frames = framesAt(film, cycle);
  expect(frames.map(({ title }) => title)).toEqual([...Array(62).fill('deep'), 'the program', '%start']);
  const copies = boxesAt(film, cycle + cycles).filter(({ from }) => from > cycle && from < cycle + cycles);
  expect(copies.reduce((sum, { bytes }) => sum + bytes / 4, 0)).toBe(words);
  // A frame in the heap has where it resumes, which in the stack is in the next younger.
  expect(copies.slice(1).map((copy) => textsOf(copy, cycle + cycles)[2])).toEqual(
    frames.slice(0, -1).map((frame) => textsOf(frame, cycle)[0]),
  );
  expect(framesAt(film, cycle + cycles - 1)).toEqual([]);

  const wishes = { cycle, urgent: [frames[30].address, frames[0].address], spare: [frames[63].address] };
  const told = (part: Part) => (part.kind === 'fold' ? part.boxes.length : part.kind);
  expect(arrange(nest(frames), wishes, 12, undefined, true).map(told)).toEqual(['box', 29, 'box', 32, 'box']);

  const cut = await trace(EVERY_EVENT, { ...options, window: '0:20' });
  const complaint = `ends with cycle ${(cycle + 20).toLocaleString('en-US')}, before the overflow does`;
  expect(cut.warnings).toEqual([`${path('a.html')} ${complaint}; to see it whole, give a longer --window, or none`]);
  expect(readFilm(path('a.html')).warnings).toEqual([`This page ${complaint}.`]);
});

const PLAIN = { heap: 2 ** 16, checks: 'software' } as const;

const plain = {
  file: 'a.out',
  bytes: executable([
    ...[op.li(3, 0x1234), op.stwu(1, -16, 1), op.stb(3, 9, 1), op.sth(3, 10, 1), op.mtctr(3)],
    ...[op['addic.'](4, 3, -1), op.li(30, 7), op.li(31, 8), op.stmw(30, 8, 1), ...exit(0)],
  ]),
};

test('with no trigger and no trap a page has the end of the run, and the log has what each instruction wrote', async () => {
  const path = scratch();
  const options = { ...PLAIN, window: '500:0', html: path('a.html'), instructionLog: path('a.txt') };
  const { statistics, captured } = await trace(plain, options);
  const last = statistics.cycles! - 1;
  expect(captured).toMatchObject({ triggerCycle: last, page: path('a.html'), text: undefined });
  const [frame] = framesAt(readFilm(path('a.html')), last);
  const at = (offset: number) => (frame.address + offset).toString(16).padStart(8, '0');
  expect([frame.title, ...textsOf(frame, last)]).toEqual(['start', at(16), '', '7', '8']);

  const lines = readFileSync(path('a.txt'), 'utf8').trimEnd().split('\n').slice(1);
  expect(lines).toHaveLength(statistics.instructions);
  expect(lines.slice(1, 9).map((line) => line.trim().split(/ {2,}/).slice(2))).toEqual([
    ['stwu r1,-16(r1)', `[${at(0)}]=${at(16)} r1=${at(0)}`, 'start'],
    ['stb r3,9(r1)', `[${at(9)}]=34`, 'start'],
    ['sth r3,10(r1)', `[${at(10)}]=1234`, 'start'],
    ['mtctr r3', 'ctr=00001234', 'start'],
    ['addic. r4,r3,-1', 'r4=00001233 cr=40000000 xer=20000000', 'start'],
    ['li r30,7', 'r30=00000007', 'start'],
    ['li r31,8', 'r31=00000008', 'start'],
    ['stmw r30,8(r1)', `[${at(8)}]=00000007 [${at(12)}]=00000008`, 'start'],
  ]);
});

test.each<[RunOptions, string]>([
  [{ html: 'a.html', window: '1:1e9' }, 'a page holds at most 40,000 cycles, and --window 1:1e9 has 1,000,000,002'],
  [{ html: '/no/such/folder/a.html' }, 'cannot write /no/such/folder/a.html: its folder does not exist'],
  [{ html: 'a', instructionLog: 'a' }, 'cannot write a: it is also another output'],
  [{ html: 'a.html', engine: 'isa' }, '--html needs --engine rtl or lockstep, not isa'],
])('%j is refused before the run', async (options, message) => {
  await expect(trace(plain, options)).rejects.toThrow(message);
});
