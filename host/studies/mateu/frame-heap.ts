/** Mateu's Table 1, over our benchmarks. */
import type { Settings } from '../../options/table.ts';
import { ascends, averages, withinFactor } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { benchmarks } from '../programs.ts';
import { claim, columns, type Findings } from '../study.ts';

/** As in §7. The cost of pruning depends on the buffer's size in bytes, so neither is scaled to our default cache. */
const DATA_CACHE = 2 ** 16;
const BUFFER = { checks: 'software', alloc: 'heap', stackMemory: 'cache', stackCache: 2 ** 15 } as const;

/**
 * With the averages of the table and its row for Tak. `mta` with `--alloc heap` is his frame heap before §8: its
 * frames have a tag and a link, are never popped, and are copied out of a full buffer if they are still needed.
 */
const VARIANTS: readonly { title: string; settings: Settings; average: number; tak: number }[] = [
  { title: 'no overflow test', settings: { strategy: 'stack' }, average: -0.028, tak: -0.052 },
  { title: 'frame heap', settings: { strategy: 'mta', ...BUFFER }, average: 0.182, tak: 0.333 },
  { title: 'stack/heap', settings: { strategy: 'coroutine', ...BUFFER }, average: 0.108, tak: 0.21 },
];

const FRAME_HEAPS = VARIANTS.slice(1);

/** The part of the frame heap's average that he measured for pruning. He does not split that of stack/heap. */
const PRUNING = 0.019;

/** This never overflows, and its returns make no test, so it differs from `stack` only in making a frame for each call. */
const FRAME_FOR_EACH_CALL: Settings = { strategy: 'stack-heap', ...BUFFER, underflow: 'hardware', stackCache: 2 ** 20 };

export async function frameHeap(laboratory: Laboratory): Promise<Findings> {
  const programs = benchmarks();
  const configurations: Settings[] = [
    { strategy: 'stack', checks: 'software' },
    FRAME_FOR_EACH_CALL,
    ...VARIANTS.map(({ settings }) => settings),
  ];
  const runs = await laboratory.measure(
    programs,
    configurations.map((some) => ({ ...some, dcache: DATA_CACHE })),
  );
  const overheads = runs.map(([normal, , ...variants]) => variants.map(({ cycles }) => cycles / normal.cycles - 1));
  const parts = runs.map(([normal, unshared, , ...heaps]) =>
    [
      unshared.cycles - normal.cycles,
      ...heaps.flatMap(({ cycles, cyclesBy }) => [cyclesBy.overflow!, cycles - cyclesBy.overflow! - unshared.cycles]),
    ].map((cycles) => cycles / normal.cycles),
  );
  const means = averages(overheads);
  const [, frameHeapMean, stackHeapMean] = means;
  const [, , frameHeapRest, , stackHeapRest] = averages(parts);
  const [theirFrameHeap, theirStackHeap] = FRAME_HEAPS.map(({ average }) => average);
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
      {
        title: 'The parts of the last two columns',
        columns: [
          { title: 'program' },
          ...columns('percent', 'both: a frame for each call'),
          ...FRAME_HEAPS.flatMap(({ title }) => columns('percent', `${title}: pruning`, `${title}: the rest`)),
        ],
        rows: [
          ...parts.map((row, i) => [programs[i].name, ...row]),
          ['mean', ...averages(parts)],
          ["paper's mean", null, PRUNING, theirFrameHeap - PRUNING, null, null],
        ],
      },
    ],
    claims: [
      ...VARIANTS.map(({ title, average }, i) =>
        claim(`The mean for ${title} is within a factor of 2 of the paper's`, withinFactor(2, means[i], average)),
      ),
      claim(
        "Without pruning and a frame for each call, neither mean is above the paper's",
        frameHeapRest <= theirFrameHeap - PRUNING && stackHeapRest <= theirStackHeap,
      ),
      claim(
        'On average, stack/heap costs more than a stack and less than the frame heap',
        ascends([0, stackHeapMean, frameHeapMean]),
      ),
    ],
  };
}
