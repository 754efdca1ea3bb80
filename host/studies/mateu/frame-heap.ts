/** Mateu's Table 1, over those of his programs that `stalin` has. */
import type { Settings } from '../../options/table.ts';
import { averages } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { papersPrograms, papersRows } from '../sets.ts';
import { above, atMost, claim, columns, inHindsight, withinFactor, type Findings } from '../study.ts';

/** As in §7. The cost of pruning depends on the buffer's size in bytes, so neither is scaled to our default cache. */
const DATA_CACHE = 2 ** 16;
const BUFFER = { checks: 'software', alloc: 'heap', stackMemory: 'cache', stackCache: 2 ** 15 } as const;

/**
 * `mta` with `--alloc heap` is his frame heap before §8: its frames have a tag and a link, are never popped, and are
 * copied out of a full buffer if they are still needed.
 */
const VARIANTS: readonly { title: string; settings: Settings }[] = [
  { title: 'no overflow test', settings: { strategy: 'stack' } },
  { title: 'frame heap', settings: { strategy: 'mta', ...BUFFER } },
  { title: 'stack/heap', settings: { strategy: 'coroutine', ...BUFFER } },
];

const FRAME_HEAPS = VARIANTS.slice(1);

/** The part of the frame heap's overhead that is pruning, and then each variant's. He does not split that of stack/heap. */
const PAPER = new Map(
  Object.entries({
    puzzle: [0.1, -0.1, 8.1, 7.3],
    boyer: [4.3, -4.8, 30.1, 18.5],
    destruct: [0.3, -1.7, 6.1, 3.5],
    browse: [2.5, -2.2, 13.2, 8.6],
    'div-rec': [6.5, -6.5, 30.6, 16.1],
    'div-iter': [0, 0, 1.8, 0],
    deriv: [0, -2.5, 16, 7.6],
    dderiv: [2.9, -2.2, 20.3, 12.3],
    triangle: [1.1, -3.2, 17.6, 13.4],
    traverse: [0.3, -2.5, 22.6, 10.6],
    tak: [2.8, -5.2, 33.3, 21],
  }).map(([name, percentages]) => [name, percentages.map((percent) => percent / 100)]),
);

/** This never overflows, and its returns make no test, so it differs from `stack` only in making a frame for each call. */
const FRAME_FOR_EACH_CALL: Settings = { strategy: 'stack-heap', ...BUFFER, underflow: 'hardware', stackCache: 2 ** 20 };

export async function frameHeap(laboratory: Laboratory): Promise<Findings> {
  const { members: programs, notes } = papersPrograms(laboratory, [...PAPER.keys()]);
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
  const [pruning, ...theirs] = averages(papersRows(PAPER, programs));
  const [, theirFrameHeap, theirStackHeap] = theirs;
  const titles = VARIANTS.map(({ title }) => title);
  return {
    tables: [
      {
        title: 'Cycles over those of a stack with an overflow test in software',
        columns: [{ title: 'program' }, ...columns('percent', ...titles, ...titles.map((title) => `paper: ${title}`))],
        rows: [
          ...programs.map(({ name }, i) => [
            name,
            ...overheads[i],
            ...(PAPER.get(name)?.slice(1) ?? titles.map(() => null)),
          ]),
          ['mean', ...means, ...theirs],
        ],
      },
      {
        title: 'The parts of our figures for the frame heap and stack/heap',
        columns: [
          { title: 'program' },
          ...columns('percent', 'both: a frame for each call'),
          ...FRAME_HEAPS.flatMap(({ title }) => columns('percent', `${title}: pruning`, `${title}: the rest`)),
        ],
        rows: [
          ...parts.map((row, i) => [programs[i].name, ...row]),
          ['mean', ...averages(parts)],
          ["paper's mean", null, pruning, theirFrameHeap - pruning, null, null],
        ],
      },
    ],
    claims: [
      ...titles.map((title, i) =>
        claim(`The mean for ${title} is within a factor of 2 of the paper's`, means[i] / theirs[i], withinFactor(2)),
      ),
      inHindsight(
        claim(
          "Without pruning and a frame for each call, each frame heap's mean over the paper's is at most 1",
          [frameHeapRest / (theirFrameHeap - pruning), stackHeapRest / theirStackHeap],
          atMost(1),
        ),
      ),
      claim(
        'On average, stack/heap over a stack is above 1, and so is the frame heap over stack/heap',
        [1 + stackHeapMean, (1 + frameHeapMean) / (1 + stackHeapMean)],
        above(1),
      ),
    ],
    notes,
  };
}
