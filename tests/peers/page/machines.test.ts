/** The boxes of a page against a dump of the same cycles, for the other ways of keeping frames and moving objects. */
import { expect, test } from 'vitest';
import type { RunOptions, Source } from '../../../host/index.ts';
import { valueAt } from '../../../host/trace/page/film.ts';
import { scratch } from '../../host/scratch.ts';
import { EVERY_EVENT, trace } from '../../host/trace/programs.ts';
import { boxesAt, framesAt, readFilm } from '../../host/trace/read-page.ts';
import { compileC } from '../c/gcc.ts';
import { DUMPED, dumped } from './dumped.ts';

async function filmed(source: Source, options: RunOptions) {
  const path = scratch();
  const files = { html: path('a.html'), vcd: path('a.vcd') };
  await trace(source, { heap: 2 ** 15, missPenalty: 0, ...options, ...files, signals: DUMPED });
  const [film, dump] = [readFilm(files.html), dumped(files.vcd)];
  const last = film.first + film.moments.length - 2;

  const wrong = film.boxes.flatMap(({ cells, until = Infinity }) =>
    cells.flatMap(({ address, values }) =>
      [...values.cycles, Math.min(until - 1, last)].flatMap((cycle) => {
        const [shown, stored] = [valueAt(values, cycle)?.bits, dump.word(address, cycle)];
        return shown === undefined || stored === undefined || shown === stored ? [] : { address, cycle, shown, stored };
      }),
    ),
  );
  expect(wrong).toEqual([]);

  for (let cycle = film.first; cycle <= last; cycle += 7) {
    const objects = boxesAt(film, cycle).filter(({ kind }) => kind === 'object');
    const overlapping = objects.filter(({ address, bytes }, i) => address + bytes > objects[i + 1]?.address);
    expect(overlapping).toEqual([]);
    if (film.moments[cycle - film.first].activity !== 'program') continue;
    // They lie end to end, from r1 on.
    const frames = framesAt(film, cycle);
    const starts = [dump.register(1, cycle), ...frames.map(({ address, bytes }) => address + bytes)];
    expect([cycle, ...frames.map(({ address }) => address)]).toEqual([cycle, ...starts.slice(0, -1)]);
  }
  return { film, last };
}

const UNWINDING = { stackCache: 512, trigger: 'procedure=deep:71', window: '300:2500' };

test.each(['chunked', 'hdb', 'coroutine'] as const)('--strategy %s', async (strategy) => {
  const { film } = await filmed(EVERY_EVENT, { ...UNWINDING, strategy });
  const titles = film.moments.flatMap(({ activity }, i) =>
    activity === 'program' && i % 7 === 0 ? framesAt(film, film.first + i).map(({ title }) => title) : [],
  );
  expect(titles).toContain('deep');
  expect(titles).not.toContain('frame');
});

test.each(['spaghetti', 'mta'] as const)('--strategy %s has its frames as objects', async (strategy) => {
  const { film } = await filmed(EVERY_EVENT, { ...UNWINDING, strategy });
  const { target } = valueAt(film.registers[28].values, film.trigger)!;
  const youngest = boxesAt(film, film.trigger).find(({ address }) => address === target)!;
  const texts = youngest.cells.map(({ values }) => valueAt(values, film.trigger)!.text);
  expect(texts).toEqual(['frame, 8 bytes', expect.stringMatching(/^(heap|stack)\+/), 'deep:11']);
});

test.each<RunOptions>([
  { trigger: 'collection', collector: 'generational' },
  { trigger: 'eviction', eviction: 'incremental' },
])('%j leaves a note in each object that moves, which leads to a like one', async (options) => {
  const { film, last } = await filmed(EVERY_EVENT, { ...options, stackCache: 512, window: '50:3000' });
  const moved = film.boxes.filter(({ moved = 0 }) => film.first < moved && moved < last);
  expect(moved.length).toBeGreaterThan(0);
  for (const { title, bytes, cells, moved: cycle } of moved) {
    const note = cells.map(({ values }) => valueAt(values, cycle!)).findLast((value) => value?.role === 'note')!;
    expect(boxesAt(film, cycle! + 20).find(({ address }) => address === note.target)).toMatchObject({ title, bytes });
  }
});

test('a C program has the frames of its back chain, and with -g its source', async () => {
  const bytes = compileC(new URL('../c/deep-stack.c', import.meta.url), '-g', '-O0');
  const { film } = await filmed(
    { file: 'a.out', bytes },
    { trigger: 'cycle:20000', window: '0:200', maxCycles: 21_000 },
  );
  const titles = framesAt(film, film.first).map(({ title }) => title);
  expect([...new Set(titles)]).toEqual(['down', 'main', 'start', 'frame']);
  const { line, firstLine, texts } = film.excerpts[film.moments.at(-1)!.line!];
  expect(texts[line - firstLine]).toContain('int down(int n)');
});
