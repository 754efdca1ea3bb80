/** Mateu's Tables 2 to 4. Smaller trees get heaps that are smaller in proportion. */
import { WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import type { Settings } from '../../options/table.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import { example, type Program } from '../programs.ts';
import { above, atMost, below, claim, columns, inHindsight, withinFactor } from '../study.ts';
import type { FigureTable, Findings } from '../study.ts';
import { redefined } from '../variants.ts';
import { countPrunings, type Prunings } from './prunings.ts';

const K = 1024;

/** The pairs in each tree, and how often the two are compared. */
const PAPER = { pairs: 100_000, times: 10 };

/** The same work on trees that fit in a general heap as small as his frame heaps, since `--heap` sizes both. */
const SMALL_TREES = { pairs: 2000, times: 500 };

/** Sizes are in kilobytes, here and below. */
const HOOKS = [
  { frameHeap: 128, primary: 8, copied: 0.0177, minor: 12_997, major: 49, seconds: 9.4 },
  { frameHeap: 128, primary: 16, copied: 0.0157, minor: 6300, major: 32, seconds: 9.3 },
  { frameHeap: 128, primary: 32, copied: 0.0087, minor: 3101, major: 26, seconds: 9.4 },
  { frameHeap: 256, primary: 64, copied: 0.0047, minor: 1538, major: 7, seconds: 9.6 },
  { frameHeap: 512, primary: 128, copied: 0.0025, minor: 766, major: 1, seconds: 10.9 },
];

const CALLCC = [
  { heap: 7000, allocated: 96_117, collections: 81, seconds: 81.6 },
  { heap: 10_000, allocated: 96_117, collections: 35, seconds: 43.4 },
  { heap: 12_000, allocated: 96_117, collections: 25, seconds: 35.1 },
  { heap: 15_000, allocated: 96_117, collections: 18, seconds: 29.3 },
  { heap: 20_000, allocated: 96_117, collections: 12, seconds: 24.3 },
];

/** The seconds are those with a stack. */
const FLATTEN = [
  { heap: 10_000, allocated: 25_781, collections: 9, seconds: 13.6 },
  { heap: 12_000, allocated: 25_781, collections: 9, seconds: 16.8 },
  { heap: 15_000, allocated: 25_781, collections: 4, seconds: 8.9 },
  { heap: 20_000, allocated: 25_781, collections: 3, seconds: 8.2 },
];

const BEST_SECONDS = Math.min(...HOOKS.map(({ seconds }) => seconds));

/** Our pair over his: the 25,781K of Table 4 are two trees and twenty lists of 100,000 pairs, at 12 bytes each. */
const PAIR_SIZE_RATIO = 8 / 12;

const MACHINE = { checks: 'software', stackMemory: 'cache', dcache: 64 * K } as const;

const TIME_COLUMNS = columns('hundredths', 'time', 'paper: time');

const fringe = (way: string, size: typeof PAPER): Program => redefined(example(`continuations/fringe-${way}`), size);
const fastest = (runs: readonly Timed[]): number => Math.min(...runs.map(({ cycles }) => cycles));
const slowest = (runs: readonly Timed[]): number => Math.max(...runs.map(({ cycles }) => cycles));

export async function sameFringe(laboratory: Laboratory): Promise<Findings> {
  const scale = laboratory.full ? 1 : 200;
  const size = { ...PAPER, pairs: PAPER.pairs / scale };
  const measure = async (way: string, configurations: Settings[]): Promise<Timed[]> => {
    const [runs] = await laboratory.measure(
      [fringe(way, size)],
      configurations.map((some) => ({ ...some, ...MACHINE })),
    );
    return runs;
  };
  // `--heap` takes a multiple of 16.
  const scaled = (kilobytes: number): number => 16 * Math.round((kilobytes * K) / scale / 16);
  const flattenIn = (share: number): Promise<Timed[]> =>
    measure(
      'flatten',
      FLATTEN.map(({ heap }) => ({ strategy: 'stack', heap: scaled(share * heap) })),
    );

  const hooks = await measure(
    'hooks',
    HOOKS.map(({ primary }) => ({ strategy: 'coroutine', stackCache: primary * K, heap: scaled(20_000) })),
  );
  const callcc = await measure(
    'callcc',
    CALLCC.map(({ heap }) => ({ strategy: 'stack-heap', heap: scaled(heap) })),
  );
  const flatten = await flattenIn(1);
  const crowded = await flattenIn(PAIR_SIZE_RATIO);
  const prunings: Prunings[] = [];
  for (const { frameHeap, primary } of HOOKS) {
    laboratory.options.onStep?.(`counting the prunings of a primary buffer of ${primary}K`);
    const bytes = { frameHeap: frameHeap * K, primary: primary * K };
    prunings.push(await countPrunings(laboratory, fringe('hooks', SMALL_TREES), bytes));
  }

  const best = fastest(hooks);
  const collectionTable = (title: string, runs: readonly Timed[], paper: typeof CALLCC): FigureTable => ({
    title,
    columns: [
      { title: "paper's heap" },
      ...columns('count', 'bytes a pair', 'paper: bytes', 'collections', 'paper: collections'),
      ...columns('hundredths', 'time collecting'),
      ...TIME_COLUMNS,
    ],
    rows: paper.map(({ heap, allocated, collections, seconds }, i) => [
      `${heap}K`,
      ...[(runs[i].heapWords * WORD_BYTES) / (size.pairs * size.times), (allocated * K) / (PAPER.pairs * PAPER.times)],
      ...[runs[i].collections, collections],
      ...[runs[i].cyclesBy.collection! / best, runs[i].cycles / best, seconds / BEST_SECONDS],
    ]),
  });
  return {
    tables: [
      {
        title: `By hooks (Table 2). All times are on trees of ${size.pairs} pairs, over the best here`,
        columns: [
          { title: 'primary buffer' },
          ...columns('percent', 'copied', 'paper: copied'),
          ...columns('count', 'minor prunings', 'paper: minor', 'major prunings', 'paper: major'),
          ...TIME_COLUMNS,
        ],
        rows: HOOKS.map(({ frameHeap, primary, copied, minor, major, seconds }, i) => [
          `${primary}K of ${frameHeap}K`,
          ...[prunings[i].copied, copied, prunings[i].minor, minor, prunings[i].major, major],
          ...[hooks[i].cycles / best, seconds / BEST_SECONDS],
        ]),
      },
      collectionTable('By call/cc, under stack-heap (Table 3)', callcc, CALLCC),
      collectionTable('By flattening, under stack (Table 4)', flatten, FLATTEN),
      collectionTable('The same in two thirds of each heap, which hold as many pairs as his', crowded, FLATTEN),
    ],
    claims: [
      claim('Hooks need 0 general collections', Math.max(...hooks.map(({ collections }) => collections)), atMost(0)),
      inHindsight(
        claim(
          "Each count of major prunings is within a factor of 2 of the paper's",
          HOOKS.map(({ major }, i) => prunings[i].major / major),
          withinFactor(2),
        ),
      ),
      claim(
        'A primary buffer larger than the data cache, over the slowest of the others, is above 1',
        hooks.at(-1)!.cycles / slowest(hooks.slice(0, -1)),
        above(1),
      ),
      claim(
        'call/cc at its best, over the other two at their worst, is above 1',
        fastest(callcc) / slowest([...hooks, ...flatten]),
        above(1),
      ),
      claim('In the largest heap, flattening over hooks is under 1', flatten.at(-1)!.cycles / best, below(1)),
      claim('In the smallest heap, it is above 1', flatten[0].cycles / best, above(1)),
      inHindsight(claim('It is so in a heap that holds as many pairs as his', crowded[0].cycles / best, above(1))),
    ],
  };
}
