/** Clinger's Figure 10. */
import type { Settings } from '../../run/options/table.ts';
import type { Laboratory } from '../laboratory.ts';
import { example, redefined } from '../programs.ts';
import { ascends, claim, columns, type Findings } from '../study.ts';

const CALLS_PER_SWITCH = [512, 256, 128, 64, 32, 16, 8];

/** More than any thread makes. */
const SEQUENTIAL = 1_000_000;

const PAPER = [
  { strategy: 'gc', system: 'SML/NJ', ratios: [1.12, 1.11, 1.15, 1.18, 1.24, 1.41, 1.7] },
  { strategy: 'stack-heap', system: 'MacScheme', ratios: [1.0, 1.03, 1.08, 1.15, 1.31, 1.6, 2.12] },
  { strategy: 'hdb', system: 'Chez Scheme', ratios: [1.05, 1.1, 1.21, 1.35, 1.65, 2.1, 2.98] },
  { strategy: 'incremental', system: 'Larceny', ratios: [1.08, 1.16, 1.24, 1.53, 1.95, 2.7, 4.13] },
] as const;

export async function cofib(laboratory: Laboratory): Promise<Findings> {
  const [threads, argument] = laboratory.full ? [100, 20] : [10, 14];
  /** By configuration, then by rate. */
  const time = async (capture: string, configurations: Settings[]): Promise<{ cycles: number; ratios: number[] }[]> => {
    const programs = [SEQUENTIAL, ...CALLS_PER_SWITCH].map((calls) =>
      redefined(example('continuations/cofib'), { threads, argument, capture, 'calls-per-switch': calls }),
    );
    const [sequential, ...switching] = await laboratory.measure(programs, configurations);
    return sequential.map(({ cycles }, i) => ({ cycles, ratios: switching.map((runs) => runs[i].cycles / cycles) }));
  };
  const software = { checks: 'software', alloc: 'heap' } as const;
  const ours = await time('call/cc', [...PAPER.map(({ strategy }) => ({ strategy, ...software })), { alloc: 'heap' }]);
  const [oneShot] = await time('call/1cc', [{ strategy: 'one-shot', ...software }]);
  const [gc, , hdb, , microcode] = ours;
  const four = ours.slice(0, PAPER.length);
  const gain = (calls: number): number => {
    const rate = CALLS_PER_SWITCH.indexOf(calls);
    return (hdb.cycles * hdb.ratios[rate]) / (oneShot.cycles * oneShot.ratios[rate]);
  };
  return {
    tables: [
      {
        title: `Time of ${threads} threads of (fib ${argument}) over their time in sequence, by calls between switches`,
        columns: [
          { title: 'strategy' },
          ...columns('hundredths', ...CALLS_PER_SWITCH.map(String)),
          ...columns('count', 'cycles in sequence'),
        ],
        rows: [
          ...PAPER.flatMap(({ strategy, system, ratios }, i) => [
            [strategy, ...ours[i].ratios, ours[i].cycles],
            [`paper: ${system}`, ...ratios, null],
          ]),
          ['one-shot, by call/1cc', ...oneShot.ratios, oneShot.cycles],
          ['incremental, in microcode', ...microcode.ratios, microcode.cycles],
        ],
      },
    ],
    claims: [
      claim(
        'At 8 calls a switch, the overhead rises from gc to stack-heap to hdb to incremental',
        ascends(four.map(({ ratios }) => ratios.at(-1)!)),
      ),
      claim(
        'At 512, gc has the most overhead of the four',
        four.every(({ ratios }) => ratios[0] <= gc.ratios[0]),
      ),
      claim(
        'From 128 up, one-shot is within 5% of hdb',
        [512, 256, 128].every((calls) => Math.abs(gain(calls) - 1) <= 0.05),
      ),
      claim('At 8, one-shot is faster than hdb', gain(8) > 1),
    ],
  };
}
