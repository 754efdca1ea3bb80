/** Mateu's Tables 2 to 4. Smaller trees get heaps that are smaller in proportion. */
import { WORD_BYTES } from '../../../hdl/architecture/objects.ts';
import type { Settings } from '../../run/options/table.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import { example, redefined } from '../programs.ts';
import { claim, columns, type FigureTable, type Findings } from '../study.ts';

const K = 1024;
const [PAIRS, TIMES] = [100_000, 10];

/** Kilobytes of primary buffer, minor prunings, and seconds. */
const HOOKS = [
  [8, 12_997, 9.4],
  [16, 6300, 9.3],
  [32, 3101, 9.4],
  [64, 1538, 9.6],
  [128, 766, 10.9],
];

/** Kilobytes of heap, collections, and seconds. For flattening those are with a stack. */
const CALLCC = [
  [7000, 81, 81.6],
  [10_000, 35, 43.4],
  [12_000, 25, 35.1],
  [15_000, 18, 29.3],
  [20_000, 12, 24.3],
];
const FLATTEN = [
  [10_000, 9, 13.6],
  [12_000, 9, 16.8],
  [15_000, 4, 8.9],
  [20_000, 3, 8.2],
];

/** Kilobytes in all. */
const ALLOCATED = { callcc: 96_117, flatten: 25_781 };

export async function sameFringe(laboratory: Laboratory): Promise<Findings> {
  const scale = laboratory.full ? 1 : 200;
  const pairs = PAIRS / scale;
  const measure = async (way: string, configurations: Settings[]): Promise<Timed[]> => {
    const program = redefined(example(`continuations/fringe-${way}`), { pairs, times: TIMES });
    const machine = { checks: 'software', stackMemory: 'cache', dcache: 64 * K } as const;
    return (
      await laboratory.measure(
        [program],
        configurations.map((settings) => ({ ...settings, ...machine })),
      )
    )[0];
  };
  const heapOf = (kilobytes: number): number => (kilobytes * K) / scale;
  const hooks = await measure(
    'hooks',
    HOOKS.map(([size]) => ({ strategy: 'coroutine', stackCache: size * K, heap: heapOf(20_000) })),
  );
  const callcc = await measure(
    'callcc',
    CALLCC.map(([size]) => ({ strategy: 'stack-heap', heap: heapOf(size) })),
  );
  const flatten = await measure(
    'flatten',
    FLATTEN.map(([size]) => ({ strategy: 'stack', heap: heapOf(size) })),
  );

  const cycles = (runs: readonly Timed[]): number[] => runs.map((run) => run.cycles);
  const best = Math.min(...cycles(hooks));
  const theirBest = Math.min(...HOOKS.map(([, , seconds]) => seconds));
  const timeColumns = columns('hundredths', 'time', 'paper: time');
  const collected = (title: string, runs: readonly Timed[], paper: number[][], allocated: number): FigureTable => ({
    title,
    columns: [
      { title: "paper's heap" },
      ...columns('count', 'bytes allocated a pair', 'paper: bytes', 'collections', 'paper: collections'),
      ...timeColumns,
    ],
    rows: paper.map(([size, collections, seconds], i) => [
      `${size}K`,
      ...[(runs[i].heapWords * WORD_BYTES) / (pairs * TIMES), (allocated * K) / (PAIRS * TIMES)],
      ...[runs[i].collections, collections, runs[i].cycles / best, seconds / theirBest],
    ]),
  });
  return {
    tables: [
      {
        title: `By hooks (Table 2), on trees of ${pairs} pairs. All times are over the best here`,
        columns: [
          { title: 'primary buffer' },
          ...columns('hundredths', 'prunings in 1000 pairs', 'paper: prunings'),
          ...timeColumns,
        ],
        rows: HOOKS.map(([size, prunings, seconds], i) => [
          `${size}K`,
          ...[(1000 * hooks[i].traps.overflow) / (pairs * TIMES), (1000 * prunings) / (PAIRS * TIMES)],
          ...[hooks[i].cycles / best, seconds / theirBest],
        ]),
      },
      collected('By call/cc, under stack-heap (Table 3)', callcc, CALLCC, ALLOCATED.callcc),
      collected('By flattening, under stack (Table 4)', flatten, FLATTEN, ALLOCATED.flatten),
    ],
    claims: [
      claim(
        'Hooks need no general collection',
        hooks.every(({ collections }) => collections === 0),
      ),
      claim(
        'A primary buffer larger than the data cache is the slowest',
        hooks.at(-1)!.cycles === Math.max(...cycles(hooks)),
      ),
      claim(
        'call/cc at its best is slower than the other two at their worst',
        Math.min(...cycles(callcc)) > Math.max(...cycles([...hooks, ...flatten])),
      ),
      claim('In the largest heap, flattening beats hooks', flatten.at(-1)!.cycles < best),
      claim('In the smallest heap, hooks beat flattening', best < flatten[0].cycles),
    ],
  };
}
