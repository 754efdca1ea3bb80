/** Mateu's Table 1, over our benchmarks. */
import type { Settings } from '../../run/options/table.ts';
import type { Laboratory } from '../laboratory.ts';
import { benchmarks } from '../programs.ts';
import { ascends, claim, columns, mean, withinFactor, type Findings } from '../study.ts';

/** His primary buffer was ordinary memory, of half the size of the data cache. */
const BUFFER = { checks: 'software', alloc: 'heap', stackMemory: 'cache' } as const;

/**
 * With the averages of the table and its row for Tak. `mta` with `--alloc heap` is his frame heap before §8: its
 * frames have a tag and a link, are never popped, and are copied out of a full buffer if they are still needed.
 */
const VARIANTS: readonly { title: string; settings: Settings; average: number; tak: number }[] = [
  { title: 'no overflow test', settings: { strategy: 'stack' }, average: -0.028, tak: -0.052 },
  { title: 'frame heap', settings: { strategy: 'mta', ...BUFFER }, average: 0.182, tak: 0.333 },
  { title: 'stack/heap', settings: { strategy: 'coroutine', ...BUFFER }, average: 0.108, tak: 0.21 },
];

export async function frameHeap(laboratory: Laboratory): Promise<Findings> {
  const programs = benchmarks();
  const runs = await laboratory.measure(programs, [
    { strategy: 'stack', checks: 'software' },
    ...VARIANTS.map(({ settings }) => settings),
  ]);
  const overheads = runs.map(([normal, ...others]) => others.map(({ cycles }) => cycles / normal.cycles - 1));
  const means = VARIANTS.map((_, i) => mean(overheads.map((row) => row[i])));
  const [, heap, optimised] = means;
  return {
    tables: [
      {
        title: 'Cycles over those of a stack with an overflow test in software',
        columns: [{ title: 'program' }, ...columns('percent', ...VARIANTS.map(({ title }) => title))],
        rows: [
          ...overheads.map((row, i) => [programs[i].name, ...row]),
          ['mean', ...means],
          ["paper's mean", ...VARIANTS.map(({ average }) => average)],
          ["paper's Tak, which is calls", ...VARIANTS.map(({ tak }) => tak)],
        ],
      },
    ],
    claims: [
      ...VARIANTS.map(({ title, average }, i) =>
        claim(`The mean for ${title} is within a factor of 2 of the paper's`, withinFactor(2, means[i], average)),
      ),
      claim(
        'On average, stack/heap costs more than a stack and less than the frame heap',
        ascends([0, optimised, heap]),
      ),
    ],
  };
}
