import { geometricMean } from '../../compare/comparison.ts';
import { configure } from '../../options/config.ts';
import { formatValue } from '../../options/text.ts';
import { COUNTED_TRAPS } from '../../run/statistics.ts';
import { averages } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { above, claim, columns, type Findings } from '../study.ts';

const DEFAULT_BYTES = configure({}).stackCache;

export async function stackCache(laboratory: Laboratory): Promise<Findings> {
  const powers = laboratory.full ? [8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18] : [9, 11, 13, 18];
  const sizes = powers.map((power) => 2 ** power);
  const titles = sizes.map((size) => formatValue('stackCache', size));
  const programs = laboratory.benchmarks;
  const runs = await laboratory.measure(
    programs,
    sizes.map((stackCache) => ({ stackCache })),
  );
  const ratios = runs.map((row) => row.map(({ cycles }) => cycles / row.at(-1)!.cycles));
  const usual = sizes.indexOf(DEFAULT_BYTES);
  return {
    tables: [
      {
        title: 'Traps, by the size of the stack cache. Rows with none are left out',
        columns: [{ title: 'program and trap' }, ...columns('count', ...titles)],
        rows: runs.flatMap((row, i) =>
          COUNTED_TRAPS.filter((trap) => row.some(({ traps }) => traps[trap] > 0)).map((trap) => [
            `${programs[i].name}, ${trap}`,
            ...row.map(({ traps }) => traps[trap]),
          ]),
        ),
      },
      {
        title: 'Cycles over those with the largest',
        columns: [{ title: 'program' }, ...columns('hundredths', ...titles)],
        rows: [
          ...ratios.map((row, i) => [programs[i].name, ...row]),
          ['geometric mean', ...averages(ratios, geometricMean)],
        ],
      },
    ],
    claims: [
      claim(
        `At ${titles[usual]}, over 0.5 of the programs are within 1% of their cycles with the largest`,
        ratios.filter((row) => row[usual] <= 1.01).length / ratios.length,
        above(0.5),
      ),
    ],
  };
}
