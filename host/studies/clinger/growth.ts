/** Clinger's Figure 2. */
import type { StrategyName } from '../../scheme/compiler/strategies/index.ts';
import { TARGET_CHOICES } from '../../scheme/compiler/target.ts';
import type { Laboratory } from '../laboratory.ts';
import { example } from '../programs.ts';
import { atLeast, below, claim, columns, withinFactor, type Findings } from '../study.ts';

const OPERATIONS = ['first capture', 'recapture', 'throw', 'returns'];

type Order = 'Θ(1)' | 'Θ(M)' | 'Θ(N)' | 'O(N)';

/** In cycles a frame. A cost that grows by less is taken to be constant. */
const LEAST_GROWTH = 0.5;

const PAPER: Partial<Record<StrategyName, readonly Order[]>> = {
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
    // The program prints a line for each of three depths.
    const width = 1 + OPERATIONS.length;
    const [shallow, middle, deep] = [0, 1, 2].map((line) => numbers.slice(line * width, (line + 1) * width));
    const between = ([few, ...before]: number[], [many, ...after]: number[]): number[] =>
      after.map((cycles, operation) => (cycles - before[operation]) / (many - few));
    const [early, slopes] = [between(shallow, middle), between(middle, deep)];
    return { strategy: strategies[i], early, slopes, orders: PAPER[strategies[i]] };
  });
  const costs = rows.flatMap(({ early, slopes, orders = [] }) =>
    orders.map((order, i) => ({ order, slope: slopes[i], bend: slopes[i] / early[i] })),
  );
  const slopesOf = (...orders: Order[]): number[] =>
    costs.filter(({ order }) => orders.includes(order)).map(({ slope }) => slope);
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
    claims: [
      claim(
        `Where the order is Θ(1), a frame makes under ${LEAST_GROWTH} cycles of difference`,
        slopesOf('Θ(1)').map(Math.abs),
        below(LEAST_GROWTH),
      ),
      claim(
        `Where it is Θ(M) or Θ(N), a frame adds at least ${LEAST_GROWTH}`,
        slopesOf('Θ(M)', 'Θ(N)'),
        atLeast(LEAST_GROWTH),
      ),
      claim(
        'Each cost that grows is linear: its later slope is within a factor of 1.25 of its earlier one',
        costs.filter(({ slope }) => slope >= LEAST_GROWTH).map(({ bend }) => bend),
        withinFactor(1.25),
      ),
    ],
  };
}
