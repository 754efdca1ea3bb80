/** Clinger's Figures 3 and 5, over our benchmarks. */
import type { Settings } from '../../run/options/table.ts';
import { sum } from '../../run/statistics.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import { benchmarks } from '../programs.ts';
import { claim, columns, mean, withinFactor, type Findings } from '../study.ts';
import { watchStack } from '../watch.ts';
import { directCosts } from './frame-cost.ts';
import { FrameCounter } from './frame-counts.ts';

/** The bounds of Figure 3. Its rows for read and write misses are added together. */
const BOUNDS = [
  { strategy: 'gc', misses: 6.1, reuse: 4.6, overflow: 0 },
  { strategy: 'heap', misses: 0, reuse: 5.4, overflow: 0 },
  { strategy: 'stack-heap', misses: 0, reuse: 3.2, overflow: 0.1 },
  { strategy: 'incremental', misses: 0, reuse: 0, overflow: 0.1 },
  { strategy: 'hdb', misses: 0, reuse: 0, overflow: 0.1 },
] as const;

const COSTS = { misses: 'cache misses', reuse: 'not reusing frames', overflow: 'overflow' } as const;

/** The averages that §6 and §6.2 take from Figure 5. */
const PAPER = { wordsPerFrame: 4.1, callsPerFrame: 1.54 };

/** The figure has one decimal place, so a 0 there stands for anything under this. */
const ROUNDING = 0.05;

const missCycles = ({ breakdown }: Timed): number => sum(Object.values(breakdown).map(({ dataCache }) => dataCache));
const inline = ({ breakdown }: Timed): number => breakdown.program!.execute + breakdown.check!.execute;
const handling = ({ breakdown }: Timed): number => breakdown.overflow!.execute + breakdown.underflow!.execute;

export async function indirectCosts(laboratory: Laboratory): Promise<Findings> {
  const programs = benchmarks();
  // As in §6.4, the stack cache has 64K. It is in memory, so that all strategies meet the same data cache.
  const configurations = [
    { strategy: 'stack', checks: 'software' },
    ...BOUNDS.map(({ strategy }) => ({
      strategy,
      checks: 'software',
      alloc: 'heap',
      stackCache: 2 ** 16,
      stackMemory: 'cache',
    })),
  ] as Settings[];
  const direct = await directCosts(laboratory, configurations);
  const runs = await laboratory.measure(programs, configurations);
  const counts: FrameCounter[] = [];
  for (const program of programs) counts.push(await watchStack(laboratory, program, () => new FrameCounter()));

  const costs = BOUNDS.map((bounds, row) => {
    const extra = (count: (run: Timed) => number): number[] =>
      runs.map(([stack, ...others], i) => (count(others[row]) - count(stack)) / counts[i].frames);
    const reuse = extra(inline).map((cost) => cost - (direct[row + 1] - direct[0]));
    return { bounds, misses: extra(missCycles), reuse, overflow: extra(handling) };
  });
  const kinds = Object.keys(COSTS) as (keyof typeof COSTS)[];
  const wordsPerFrame = mean(counts.map(({ frames, frameWords }) => frameWords / frames));
  const callsPerFrame = mean(counts.map(({ frames, nonTailCalls }) => nonTailCalls / frames));
  return {
    tables: [
      {
        title: 'Frames and calls (Figure 5)',
        columns: [
          { title: 'program' },
          ...columns('count', 'frames', 'frame words', 'non-tail calls'),
          ...columns('hundredths', 'words a frame', 'calls a frame'),
        ],
        rows: [
          ...counts.map(({ frames, frameWords, nonTailCalls }, i) => [
            ...[programs[i].name, frames, frameWords, nonTailCalls],
            ...[frameWords / frames, nonTailCalls / frames],
          ]),
          ['mean', null, null, null, wordsPerFrame, callsPerFrame],
          ["paper's mean", null, null, null, PAPER.wordsPerFrame, PAPER.callsPerFrame],
        ],
      },
      ...kinds.map((kind) => ({
        title: `The cost of ${COSTS[kind]} over that of stack, in ${kind === 'misses' ? 'cycles' : 'instructions'} a frame (Figure 3)`,
        columns: [
          { title: 'strategy' },
          ...columns('tenths', ...programs.map(({ name }) => name), 'mean', "paper's bound"),
        ],
        rows: costs.map((cost) => [cost.bounds.strategy, ...cost[kind], mean(cost[kind]), cost.bounds[kind]]),
      })),
    ],
    claims: [
      claim(
        "The mean frame is within a quarter of the paper's size",
        withinFactor(1.25, wordsPerFrame, PAPER.wordsPerFrame),
      ),
      claim(
        "The calls that a frame serves are within a quarter of the paper's",
        withinFactor(1.25, callsPerFrame, PAPER.callsPerFrame),
      ),
      ...kinds.map((kind) =>
        claim(
          `The mean cost of ${COSTS[kind]} is within the bound for every strategy`,
          costs.every((cost) => mean(cost[kind]) < cost.bounds[kind] + ROUNDING),
        ),
      ),
    ],
  };
}
