/** Clinger's Figures 3, 5 and 6, over those of his programs that `stalin` has. */
import type { Settings } from '../../options/table.ts';
import { mean, missCycles } from '../figures.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import type { Program } from '../programs.ts';
import { papersPrograms } from '../sets.ts';
import { below, claim, columns, combined, type Cell, type Findings } from '../study.ts';
import { environments } from './environments.ts';
import { directCosts } from './frame-cost.ts';
import { countFrames, FIGURE_5, frameCounts, type FrameCounts } from './frame-counts.ts';

/** The bounds of Figure 3. Its rows for read and write misses are added together. */
const BOUNDS = [
  { strategy: 'gc', misses: 6.1, reuse: 4.6, overflow: 0 },
  { strategy: 'heap', misses: 0, reuse: 5.4, overflow: 0 },
  { strategy: 'stack-heap', misses: 0, reuse: 3.2, overflow: 0.1 },
  { strategy: 'incremental', misses: 0, reuse: 0, overflow: 0.1 },
  { strategy: 'hdb', misses: 0, reuse: 0, overflow: 0.1 },
] as const;

const COSTS = [
  { kind: 'misses', name: 'cache misses', unit: 'cycles' },
  { kind: 'reuse', name: 'not reusing frames', unit: 'instructions' },
  { kind: 'overflow', name: 'overflow', unit: 'instructions' },
] as const;

/** What §6.1 and §6.2 put into those bounds. A further frame's instructions are stack/heap's 4, and 2 to fill it. */
const ASSUMED = { frameWords: 4.1, lineWords: 8, missCycles: 10, furtherFrame: 6, filling: 2 };

/** The figure has one decimal place, so a 0 there stands for anything under this. */
const ROUNDING = 0.05;

/** As in §6.4, the stack cache has 64K. It is in memory, so that all strategies meet the same data cache. */
const MACHINE = { checks: 'software', alloc: 'heap', stackCache: 2 ** 16, stackMemory: 'cache' } as const;

const inlineInstructions = ({ breakdown }: Timed): number => breakdown.program!.execute + breakdown.check!.execute;
const handlerInstructions = ({ breakdown }: Timed): number =>
  breakdown.overflow!.execute + breakdown.underflow!.execute;

export async function indirectCosts(laboratory: Laboratory): Promise<Findings> {
  const { members: programs, notes } = papersPrograms(laboratory, [...FIGURE_5.keys()]);
  laboratory.options.onStep?.('counting frames, calls and closures on the model');
  const counts: FrameCounts[] = [];
  for (const program of programs) counts.push(await countFrames(laboratory, program, 'stack'));
  const findings = combined(
    await frameCounts(laboratory, programs, counts),
    await strategyCosts(laboratory, programs, counts),
    await environments(laboratory, programs, counts),
  );
  return { ...findings, notes };
}

/** The rows of Figure 3 in which a strategy differs from `stack`. Each figure is for a frame that `stack` makes. */
async function strategyCosts(
  laboratory: Laboratory,
  programs: readonly Program[],
  counts: readonly FrameCounts[],
): Promise<Findings> {
  const configurations: Settings[] = [
    { strategy: 'stack', checks: 'software' },
    ...BOUNDS.map(({ strategy }) => ({ strategy, ...MACHINE })),
  ];
  const [stackDirect, ...direct] = await directCosts(laboratory, configurations);
  const runs = await laboratory.measure(programs, configurations);
  const costs = BOUNDS.map((bounds, row) => {
    const excess = (count: (run: Timed) => number): number[] =>
      runs.map(([stack, ...others], i) => (count(others[row]) - count(stack)) / counts[i].frames);
    return {
      bounds,
      misses: excess(missCycles),
      reuse: excess(inlineInstructions).map((cost) => cost - (direct[row] - stackDirect)),
      overflow: excess(handlerInstructions),
      heapWords: excess(({ heapWords }) => heapWords),
    };
  });

  const [gc, heap, stackHeap] = costs;
  const further = { frames: [] as number[], slotAccesses: [] as number[] };
  for (const [i, program] of programs.entries()) {
    const unshared = await countFrames(laboratory, program, 'stack-heap');
    for (const count of ['frames', 'slotAccesses'] as const) {
      further[count].push((unshared[count] - counts[i][count]) / counts[i].frames);
    }
  }
  const lines = ({ heapWords }: typeof gc): number[] => heapWords.map((words) => words / ASSUMED.lineWords);
  const programColumns = columns('tenths', ...programs.map(({ name }) => name));
  return {
    tables: [
      ...COSTS.map(({ kind, name, unit }) => ({
        title: `The cost of ${name} over that of stack, in ${unit} a frame (Figure 3)`,
        columns: [{ title: 'strategy' }, ...programColumns, ...columns('tenths', 'mean', "paper's bound")],
        rows: costs.map((cost) => [cost.bounds.strategy, ...cost[kind], mean(cost[kind]), cost.bounds[kind]]),
      })),
      {
        title: 'What those costs are made of',
        columns: [{ title: 'figure' }, ...programColumns, ...columns('tenths', 'paper assumes')],
        rows: [
          ['gc: heap words a frame', ...gc.heapWords, ASSUMED.frameWords],
          [`gc: miss cycles for ${ASSUMED.lineWords} of them`, ...quotients(gc.misses, lines(gc)), ASSUMED.missCycles],
          ['heap: heap words a frame', ...heap.heapWords, 0],
          [
            'stack-heap: instructions a further frame',
            ...quotients(stackHeap.reuse, further.frames),
            ASSUMED.furtherFrame,
          ],
          ['those that save or load a value', ...quotients(further.slotAccesses, further.frames), ASSUMED.filling],
        ],
      },
    ],
    claims: COSTS.map(({ kind, name }) =>
      claim(
        `For every strategy, the mean cost of ${name} is less than ${ROUNDING} above its bound`,
        costs.map((cost) => mean(cost[kind]) - cost.bounds[kind]),
        below(ROUNDING),
      ),
    ),
  };
}

/** There is no figure where the divisor rounds to 0. */
function quotients(dividends: readonly number[], divisors: readonly number[]): Cell[] {
  return dividends.map((dividend, i) => (divisors[i] < ROUNDING ? null : dividend / divisors[i]));
}
