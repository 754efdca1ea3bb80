import type { Activity } from '../../../hdl/processor/architecture/traps.ts';
import { sum } from '../../run/statistics.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import { example } from '../programs.ts';
import { atMost, below, claim, columns, type Findings } from '../study.ts';
import { redefined, replaced } from '../variants.ts';
import { LEVELS, type Level } from '../levels.ts';

const HANDLERS: readonly Level[] = [...LEVELS, { name: 'hardwired', settings: { handlers: 'hardwired' } }];

const EVICTIONS = [
  { title: 'evict a pair', links: 1, link: '(cons n rest)' },
  { title: 'evict a list of 10 pairs', links: 10, link: '(cons n rest)' },
  { title: 'evict a vector of 3', links: 1, link: '(vector n n rest)' },
];

/** The first moves frames and no stack objects, and does not move them back. The second copies them in blocks. */
const SIMPLER_STRATEGIES = ['stack-heap', 'chunked'] as const;

/** Clinger §6.4 has "a little over" this many instructions for copying a frame out and back. */
const CLINGER_INSTRUCTIONS = 20;

export async function handlers(laboratory: Laboratory): Promise<Findings> {
  const stores = EVICTIONS.map(({ links, link }) =>
    replaced(redefined(example('handlers/evictions'), { links }), '(cons n rest)', link),
  );
  const spills = example('handlers/spills');
  const runs = await laboratory.measure(
    [...stores, spills],
    HANDLERS.map(({ settings }) => settings),
  );
  // Each frame that is spilled is refilled once.
  const cases: { title: string; row: Timed[]; activity: Activity; per: keyof Timed['traps'] }[] = [
    ...EVICTIONS.map(({ title }, i) => ({ title, row: runs[i], activity: 'eviction', per: 'eviction' }) as const),
    { title: 'spill a frame of 4 words', row: runs.at(-1)!, activity: 'overflow', per: 'underflow' },
    { title: 'refill it', row: runs.at(-1)!, activity: 'underflow', per: 'underflow' },
  ];
  const costs = cases.map(({ title, row, activity, per }) => {
    const all = row.map(({ cyclesBy, traps }) => cyclesBy[activity]! / traps[per]);
    const warm = row.map(({ breakdown, traps }, i) => {
      const { dataCache, instructionCache } = breakdown[activity]!;
      return all[i] - (dataCache + instructionCache) / traps[per];
    });
    return { title, all, warm };
  });
  const evictions = costs.slice(0, EVICTIONS.length).map(({ warm: [software, , microcode] }) => microcode / software);
  const [software, , microcode] = HANDLERS.map((_, i) => sum(costs.slice(EVICTIONS.length).map(({ warm }) => warm[i])));
  const [simpler] = await laboratory.measure(
    [spills],
    SIMPLER_STRATEGIES.map((strategy) => ({ strategy, checks: 'software' })),
  );
  const [inSoftware] = runs.at(-1)!;
  const names = HANDLERS.map(({ name }) => name);
  return {
    tables: [
      {
        title: 'Cycles in the handler, without cache misses and with them',
        columns: [{ title: 'work' }, ...columns('tenths', ...names, ...names.map((name) => `${name}, with misses`))],
        rows: costs.map(({ title, warm, all }) => [title, ...warm, ...all]),
      },
      {
        title: 'Instructions in software for each of those frames',
        columns: [{ title: 'strategy' }, ...columns('tenths', 'spill', 'refill')],
        rows: [inSoftware, ...simpler].map(({ config, breakdown }) => [
          config.strategy,
          ...[breakdown.overflow!, breakdown.underflow!].map(({ execute }) => execute / inSoftware.traps.underflow),
        ]),
      },
    ],
    claims: [
      claim('Without misses, microcode evicts in at most 0.5 of the cycles of software', evictions, atMost(0.5)),
      claim(
        `It spills and refills a frame in fewer cycles than Clinger's ${CLINGER_INSTRUCTIONS} instructions`,
        microcode,
        below(CLINGER_INSTRUCTIONS),
      ),
      claim(
        `Software does so in at most ${2 * CLINGER_INSTRUCTIONS} cycles, twice Clinger's instructions`,
        software,
        atMost(2 * CLINGER_INSTRUCTIONS),
      ),
    ],
  };
}
