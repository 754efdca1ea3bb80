/** Clinger's Figure 1, and the listings of §4. */
import type { Settings } from '../../options/table.ts';
import type { StrategyName } from '../../scheme/compiler/strategies/index.ts';
import { TARGET_CHOICES } from '../../scheme/compiler/target.ts';
import type { Laboratory } from '../laboratory.ts';
import { example } from '../programs.ts';
import { atMost, below, claim, columns, type Findings } from '../study.ts';

/** The instructions of each listing, whether they test for overflow, and the direct cost in Figure 1. */
const PAPER: Partial<Record<StrategyName, { listing: number; testsOverflow?: true; direct?: string }>> = {
  incremental: { listing: 2, direct: '2 to 4' },
  gc: { listing: 8, testsOverflow: true, direct: '6.5' },
  spaghetti: { listing: 12, testsOverflow: true },
  heap: { listing: 8, direct: '8 to 10' },
  stack: { listing: 2, direct: '2' },
  chunked: { listing: 2 },
  'stack-heap': { listing: 4, direct: '4 to 6' },
  hdb: { listing: 2, direct: '2 to 4' },
};

/** The listing of a language with no first-class continuations. */
const ZERO_OVERHEAD = 2;

/** The five instructions that every listing has, and the callee's `blr`. */
const COMMON = 6;

/** In instructions retired. */
export async function directCosts(laboratory: Laboratory, configurations: readonly Settings[]): Promise<number[]> {
  const counted = configurations.map((settings): Settings => ({ ...settings, alloc: 'heap', engine: 'isa' }));
  return (await laboratory.readings(example('continuations/call-cost'), counted)).map(([count]) => count - COMMON);
}

export async function frameCost(laboratory: Laboratory): Promise<Findings> {
  // The listings have hardware for overflow alone.
  const levels: Settings[] = [
    { checks: 'hardware' },
    { checks: 'software', overflow: 'hardware' },
    { checks: 'software' },
  ];
  const strategies = TARGET_CHOICES.strategy;
  const costs = await directCosts(
    laboratory,
    strategies.flatMap((strategy) => levels.map((level) => ({ strategy, ...level }))),
  );
  const rows = strategies.map((strategy, i) => {
    const [hardware, asListed, software] = costs.slice(i * levels.length);
    return { strategy, hardware, asListed, software, paper: PAPER[strategy] };
  });
  const listed = rows.flatMap(({ paper, ...row }) => (paper ? { ...row, ...paper } : []));
  const zeroOverhead = listed.filter(({ listing }) => listing === ZERO_OVERHEAD).map(({ asListed }) => asListed);
  const others = listed.filter(({ listing }) => listing > ZERO_OVERHEAD).map(({ asListed }) => asListed);
  return {
    tables: [
      {
        title: 'Instructions for a non-tail call, beyond the five common ones',
        columns: [
          { title: 'strategy' },
          ...columns('count', 'listing', 'Figure 1', 'hardware checks', 'stack limit only', 'software checks'),
        ],
        rows: rows.map(({ strategy, paper, hardware, asListed, software }) => [
          ...[strategy, paper?.listing ?? null, paper?.direct ?? null],
          ...[hardware, asListed, software],
        ]),
      },
    ],
    claims: [
      claim(
        'With the stack limit in hardware, each count over its listing is at most 1',
        listed.map(({ asListed, listing }) => asListed / listing),
        atMost(1),
      ),
      claim(
        'With the test in software, a count is at most 2 above a listing that has no test',
        listed.flatMap(({ software, listing, testsOverflow }) => (testsOverflow ? [] : software - listing)),
        atMost(2),
      ),
      claim(
        'The dearest zero-overhead strategy over the cheapest of the others is under 1',
        Math.max(...zeroOverhead) / Math.min(...others),
        below(1),
      ),
    ],
  };
}
