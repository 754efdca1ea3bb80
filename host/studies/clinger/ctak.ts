/** Clinger's Figure 7. */
import type { StrategyName } from '../../scheme/strategies/index.ts';
import { TARGET_CHOICES } from '../../scheme/target.ts';
import type { Laboratory } from '../laboratory.ts';
import { edited, example, redefined } from '../programs.ts';
import { claim, columns, withinFactor, type Findings } from '../study.ts';

const BENCHMARKS = ['loop2', 'ctak'] as const;

const PAPER = {
  gc: [5.9, 10.9],
  stack: [12.1, 24.2],
  'stack-heap': [5.9, 11.2],
  incremental: [6.9, 11.5],
} as const;

const figures: Partial<Record<StrategyName, readonly number[]>> = PAPER;

export async function ctak(laboratory: Laboratory): Promise<Findings> {
  const [turns, operands] = laboratory.full ? [100_000, '18 12 6'] : [5000, '14 9 5'];
  const [loop1, loop2] = ['loop1', 'loop2'].map((name) => redefined(example(`continuations/${name}`), { turns }));
  const taks = ['benchmarks/calls', 'continuations/ctak'].map((path) => edited(example(path), '18 12 6', operands));
  const strategies = TARGET_CHOICES.strategy;
  const plain = await laboratory.measure([loop1, taks[0]], [{ strategy: 'stack', checks: 'software' }]);
  const runs = await laboratory.measure(
    [loop2, taks[1]],
    strategies.flatMap((strategy) =>
      (['software', 'hardware'] as const).map((checks) => ({ strategy, checks, alloc: 'heap' as const })),
    ),
  );
  const ratio = (benchmark: number, strategy: StrategyName, hardware = false): number =>
    runs[benchmark][2 * strategies.indexOf(strategy) + Number(hardware)].cycles / plain[benchmark][0].cycles;
  const others = ['gc', 'stack-heap', 'incremental'] as const;
  return {
    tables: [
      {
        title: `Cycles of loop2 (${turns} turns) over loop1, and of ctak (${operands}) over tak, those two under stack with software checks`,
        columns: [
          { title: 'strategy' },
          ...BENCHMARKS.flatMap((name) =>
            columns('tenths', `${name}: paper`, `${name}: software`, `${name}: hardware`),
          ),
        ],
        rows: strategies.map((strategy) => [
          strategy,
          ...BENCHMARKS.flatMap((_, i) => [
            figures[strategy]?.[i] ?? null,
            ratio(i, strategy),
            ratio(i, strategy, true),
          ]),
        ]),
      },
    ],
    claims: [
      ...BENCHMARKS.map((name, i) =>
        claim(
          `On ${name} in software, stack takes at least 1.5 times as long as each of the paper's other three`,
          others.every((strategy) => ratio(i, 'stack') >= 1.5 * ratio(i, strategy)),
        ),
      ),
      claim(
        'On loop2 in software, incremental is slower than stack-heap',
        ratio(0, 'incremental') > ratio(0, 'stack-heap'),
      ),
      claim(
        "On ctak in software, gc is the fastest of the paper's four",
        (['stack', ...others] as const).every((strategy) => ratio(1, 'gc') <= ratio(1, strategy)),
      ),
      claim(
        "Each ratio in software is within a factor of 2 of the paper's",
        (['stack', ...others] as const).every((strategy) =>
          PAPER[strategy].every((theirs, i) => withinFactor(2, ratio(i, strategy), theirs)),
        ),
      ),
    ],
  };
}
