import { geometricMean } from '../../compare/comparison.ts';
import { interval } from '../estimates.ts';
import { averages } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { inLayouts, layoutCount, meanRatio } from '../layouts.ts';
import { atMost, below, claim, columns, type Findings } from '../study.ts';
import { LEVELS } from '../levels.ts';

const LAYOUTS = 2;

export async function lazyAllocation(laboratory: Laboratory): Promise<Findings> {
  const programs = laboratory.benchmarks;
  const cases = (['heap', 'lazy'] as const).flatMap((alloc) =>
    LEVELS.map(({ name, settings }) => ({ title: `${alloc}, ${name}`, settings: { ...settings, alloc } })),
  );
  const configurations = cases.map(({ settings }) => settings);
  const runs = await laboratory.measure(programs, configurations);
  const sampled = await inLayouts(laboratory, programs, configurations, layoutCount(laboratory, LAYOUTS));
  const ratios = runs.map((row) => row.map(({ cycles }) => cycles / row[0].cycles));
  const means = averages(ratios, geometricMean);
  const lazyOverHeap = LEVELS.map((_, i) => interval(meanRatio(sampled, LEVELS.length + i, i)));
  const titles = cases.map(({ title }) => title);
  return {
    tables: [
      {
        title: 'Cycles with heap allocation and software checks, and the other configurations over that',
        columns: [{ title: 'program' }, ...columns('count', titles[0]), ...columns('hundredths', ...titles.slice(1))],
        rows: [
          ...ratios.map((row, i) => [programs[i].name, runs[i][0].cycles, ...row.slice(1)]),
          ['geometric mean', null, ...means.slice(1)],
        ],
      },
      {
        title: 'Heap words, spilled frames included',
        columns: [{ title: 'program' }, ...columns('count', ...titles)],
        rows: runs.map((row, i) => [programs[i].name, ...row.map(({ heapWords }) => heapWords)]),
      },
      {
        title: 'Geometric means of cycles over random layouts, with 95% intervals',
        columns: [
          { title: 'level' },
          ...columns('change', 'heap, against software', 'lazy, against heap in software', 'lazy, against heap'),
        ],
        rows: LEVELS.map(({ name }, i) => [
          name,
          i > 0 ? interval(meanRatio(sampled, i)) : null,
          interval(meanRatio(sampled, LEVELS.length + i)),
          lazyOverHeap[i],
        ]),
      },
    ],
    claims: [
      ...LEVELS.map(({ name }, i) =>
        claim(
          `With ${name}, lazy over heap allocation is under 1 at both ends of its interval`,
          [lazyOverHeap[i].low, lazyOverHeap[i].high],
          below(1),
        ),
      ),
      claim(
        'With microcode, lazy over heap allocation is at most 1 on every program',
        ratios.map((row) => row.at(-1)! / row[LEVELS.length - 1]),
        atMost(1),
      ),
      claim(
        'With lazy allocation, microcode over software is under 1 on every program',
        ratios.map((row) => row.at(-1)! / row[LEVELS.length]),
        below(1),
      ),
    ],
  };
}
