/** Clinger's Figure 10. */
import type { Settings } from '../../options/table.ts';
import { cyclesWithoutMisses, missCycles, steps } from '../figures.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import { example } from '../programs.ts';
import { above, atMost, claim, columns, inHindsight, withinFactor, type Cell, type Findings } from '../study.ts';
import { redefined } from '../variants.ts';

const CALLS_PER_SWITCH = [512, 256, 128, 64, 32, 16, 8];

/** More than any thread makes. */
const SEQUENTIAL = 1_000_000;

const PAPER = [
  { strategy: 'gc', system: 'SML/NJ', ratios: [1.12, 1.11, 1.15, 1.18, 1.24, 1.41, 1.7] },
  { strategy: 'stack-heap', system: 'MacScheme', ratios: [1.0, 1.03, 1.08, 1.15, 1.31, 1.6, 2.12] },
  { strategy: 'hdb', system: 'Chez Scheme', ratios: [1.05, 1.1, 1.21, 1.35, 1.65, 2.1, 2.98] },
  { strategy: 'incremental', system: 'Larceny', ratios: [1.08, 1.16, 1.24, 1.53, 1.95, 2.7, 4.13] },
] as const;

const SOFTWARE = { checks: 'software', alloc: 'heap' } as const;

/** The runs of one configuration, by the calls between their switches. */
type Series = (calls: number) => Timed;

function slowdown(series: Series, calls: number, time = (run: Timed): number => run.cycles): number {
  return time(series(calls)) / time(series(SEQUENTIAL));
}

/** The cycles that one switch adds, and the misses among them. */
function switchCost(series: Series, calls: number): number[] {
  const [switching, sequential] = [series(calls), series(SEQUENTIAL)];
  const switches = switching.entries.capture - sequential.entries.capture;
  const added = [switching.cycles - sequential.cycles, missCycles(switching) - missCycles(sequential)];
  return added.map((cycles) => cycles / switches);
}

export async function cofib(laboratory: Laboratory): Promise<Findings> {
  const [threads, argument] = laboratory.full ? [100, 20] : [10, 14];
  const measure = async (capture: string, configurations: Settings[]): Promise<Series[]> => {
    const rates = [SEQUENTIAL, ...CALLS_PER_SWITCH];
    const programs = rates.map((calls) =>
      redefined(example('continuations/cofib'), { threads, argument, capture, 'calls-per-switch': calls }),
    );
    const runs = await laboratory.measure(programs, configurations);
    return configurations.map((_, i) => (calls) => runs[rates.indexOf(calls)][i]);
  };
  const [microcode, ...papersFour] = await measure('call/cc', [
    { alloc: 'heap' },
    ...PAPER.map(({ strategy }) => ({ strategy, ...SOFTWARE })),
  ]);
  const [oneShot] = await measure('call/1cc', [{ strategy: 'one-shot', ...SOFTWARE }]);
  const [gc, ...others] = papersFour;
  const [, hdb] = others;
  const rows = [
    ...PAPER.map((paper, i) => ({ name: paper.strategy, series: papersFour[i], paper })),
    { name: 'one-shot, by call/1cc', series: oneShot, paper: undefined },
    { name: 'incremental, in microcode', series: microcode, paper: undefined },
  ];
  const oneShotGain = (calls: number): number => hdb(calls).cycles / oneShot(calls).cycles;
  return {
    tables: [
      {
        title: `Time of ${threads} threads of (fib ${argument}) over their time in sequence, by calls between switches`,
        columns: [{ title: 'strategy' }, ...columns('hundredths', ...CALLS_PER_SWITCH.map(String))],
        rows: rows.flatMap(({ name, series, paper }): Cell[][] => [
          [name, ...CALLS_PER_SWITCH.map((calls) => slowdown(series, calls))],
          ...(paper ? [[`paper: ${paper.system}`, ...paper.ratios]] : []),
        ]),
      },
      {
        title: 'Cycles in sequence, those that a switch adds, and how many of each wait for the data cache',
        columns: [
          { title: 'strategy' },
          ...columns('count', 'in sequence', 'its misses'),
          ...[512, 8].flatMap((calls) => columns('count', `a switch at ${calls}`, `misses at ${calls}`)),
        ],
        rows: rows.map(({ name, series }) => [
          ...[name, series(SEQUENTIAL).cycles, missCycles(series(SEQUENTIAL))],
          ...[512, 8].flatMap((calls) => switchCost(series, calls)),
        ]),
      },
    ],
    claims: [
      claim(
        'At 8 calls a switch, each step from gc to stack-heap to hdb to incremental multiplies the ratio by over 1',
        steps(papersFour.map((series) => slowdown(series, 8))),
        above(1),
      ),
      inHindsight(
        claim(
          'It does so without the cycles of misses',
          steps(papersFour.map((series) => slowdown(series, 8, cyclesWithoutMisses))),
          above(1),
        ),
      ),
      claim(
        "At 512, the ratio of each of the other three over gc's is at most 1",
        others.map((series) => slowdown(series, 512) / slowdown(gc, 512)),
        atMost(1),
      ),
      claim(
        'From 128 up, hdb over one-shot is within a factor of 1.05 of 1',
        [512, 256, 128].map(oneShotGain),
        withinFactor(1.05),
      ),
      claim('At 8, hdb over one-shot is above 1', oneShotGain(8), above(1)),
    ],
  };
}
