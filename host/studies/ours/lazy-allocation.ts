import { geometricMean } from '../../compare/comparison.ts';
import { averages } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { benchmarks } from '../programs.ts';
import { claim, columns, type Findings } from '../study.ts';
import { LEVELS } from './levels.ts';

export async function lazyAllocation(laboratory: Laboratory): Promise<Findings> {
  const programs = benchmarks();
  const cases = (['heap', 'lazy'] as const).flatMap((alloc) =>
    LEVELS.map(({ name, settings }) => ({ title: `${alloc}, ${name}`, settings: { ...settings, alloc } })),
  );
  const runs = await laboratory.measure(
    programs,
    cases.map(({ settings }) => settings),
  );
  const ratios = runs.map((row) => row.map(({ cycles }) => cycles / row[0].cycles));
  const means = averages(ratios, geometricMean);
  const [heap, lazy] = [means.slice(0, LEVELS.length), means.slice(LEVELS.length)];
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
    ],
    claims: [
      ...LEVELS.map(({ name }, i) =>
        claim(`With ${name}, lazy allocation beats heap allocation in the mean`, lazy[i] < heap[i]),
      ),
      claim(
        'With microcode, lazy allocation is no slower on any program',
        ratios.every((row) => row.at(-1)! <= row[LEVELS.length - 1]),
      ),
      claim(
        'With lazy allocation, microcode beats software on every program',
        ratios.every((row) => row.at(-1)! < row[LEVELS.length]),
      ),
    ],
  };
}
