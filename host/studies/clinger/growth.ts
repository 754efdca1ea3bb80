/** Clinger's Figure 2. */
import type { StrategyName } from '../../scheme/compiler/strategies/index.ts';
import { TARGET_CHOICES } from '../../scheme/compiler/target.ts';
import type { Laboratory } from '../laboratory.ts';
import { example } from '../programs.ts';
import { claim, columns, type Findings } from '../study.ts';

const OPERATIONS = ['first capture', 'recapture', 'throw', 'returns'];

/** Whether a cost in cycles for each frame fits an order. Two depths cannot refute a linear upper bound. */
const ORDERS = {
  'Θ(1)': (slope: number): boolean => Math.abs(slope) < 0.5,
  'Θ(M)': (slope: number): boolean => slope >= 0.5,
  'Θ(N)': (slope: number): boolean => slope >= 0.5,
  'O(N)': (): boolean => true,
};

const PAPER: Partial<Record<StrategyName, readonly (keyof typeof ORDERS)[]>> = {
  incremental: ['Θ(N)', 'Θ(1)', 'Θ(1)', 'Θ(N)'],
  gc: ['Θ(1)', 'Θ(1)', 'Θ(1)', 'Θ(1)'],
  heap: ['Θ(M)', 'Θ(1)', 'Θ(1)', 'O(N)'],
  stack: ['Θ(N)', 'Θ(N)', 'Θ(N)', 'Θ(1)'],
  'stack-heap': ['Θ(N)', 'Θ(1)', 'Θ(1)', 'O(N)'],
  hdb: ['Θ(1)', 'Θ(1)', 'Θ(1)', 'Θ(N)'],
};

export async function growth(laboratory: Laboratory): Promise<Findings> {
  // Both caches hold the deepest continuation, as the figure assumes.
  const machine = { alloc: 'heap', stackCache: 2 ** 16, dcache: 2 ** 18 } as const;
  const strategies = TARGET_CHOICES.strategy;
  const readings = await laboratory.readings(
    example('continuations/growth'),
    strategies.map((strategy) => ({ strategy, ...machine })),
  );
  const rows = readings.map((numbers, i) => {
    const [fewFrames, ...shallow] = numbers.slice(0, numbers.length / 2);
    const [manyFrames, ...deep] = numbers.slice(numbers.length / 2);
    const slopes = deep.map((cycles, operation) => (cycles - shallow[operation]) / (manyFrames - fewFrames));
    return { strategy: strategies[i], slopes, orders: PAPER[strategies[i]] };
  });
  return {
    tables: [
      {
        title: 'Cycles for each further frame of the continuation, with hardware checks, and the order in Figure 2',
        columns: [
          { title: 'strategy' },
          ...OPERATIONS.flatMap((name) => [...columns('tenths', name), { title: `paper: ${name}` }]),
        ],
        rows: rows.map(({ strategy, slopes, orders }) => [
          strategy,
          ...slopes.flatMap((slope, i) => [slope, orders?.[i] ?? null]),
        ]),
      },
    ],
    claims: OPERATIONS.map((name, i) =>
      claim(
        `The cost of ${name} is under half a cycle a frame where the order is Θ(1), and no less where it is Θ(M) or Θ(N)`,
        rows.every(({ slopes, orders }) => !orders || ORDERS[orders[i]](slopes[i])),
      ),
    ),
  };
}
