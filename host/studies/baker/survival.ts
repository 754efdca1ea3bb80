/** Baker's two papers give no table. Both rest on most objects dying on the stack. */
import type { Settings } from '../../options/table.ts';
import type { Laboratory } from '../laboratory.ts';
import { above, claim, columns, type Findings } from '../study.ts';

/** Each scheme's heap words are set against those of a twin that makes the same things in the heap. */
const SCHEMES: readonly { name: string; things: string; inHeap: Settings; onStack: Settings }[] = [
  // This stack never overflows, so no frame is counted, and only an object's own life decides.
  {
    name: 'lazy allocation',
    things: 'object',
    inHeap: { alloc: 'heap', stackCache: 2 ** 20 },
    onStack: { stackCache: 2 ** 20 },
  },
  { name: 'mta', things: 'object and frame', inHeap: { strategy: 'gc' }, onStack: { strategy: 'mta' } },
];

const VAST_MAJORITY = 0.8;

export async function survival(laboratory: Laboratory): Promise<Findings> {
  const programs = laboratory.benchmarks;
  const runs = await laboratory.measure(
    programs,
    SCHEMES.flatMap(({ inHeap, onStack }) => [inHeap, onStack]).map((settings) => ({ ...settings, engine: 'isa' })),
  );
  const figures = runs.map((row) =>
    SCHEMES.map((_, i) => {
      const [made, reached] = row.slice(2 * i).map(({ heapWords }) => heapWords);
      return { made, share: made > 0 ? 1 - reached / made : null };
    }),
  );
  return {
    tables: [
      {
        title: 'Words allocated, and the share that never reaches the heap',
        columns: [
          { title: 'program' },
          ...SCHEMES.flatMap(({ name, things }) => [
            ...columns('count', `${things} words`),
            ...columns('percent', name),
          ]),
        ],
        rows: figures.map((row, i) => [programs[i].name, ...row.flatMap(({ made, share }) => [made, share])]),
      },
    ],
    claims: SCHEMES.map(({ name }, i) => {
      const shares = figures.flatMap((row) => row[i].share ?? []);
      return claim(
        `Under ${name}, over 0.5 of the programs that allocate keep at least ${100 * VAST_MAJORITY}% out of the heap`,
        shares.filter((share) => share >= VAST_MAJORITY).length / shares.length,
        above(0.5),
      );
    }),
  };
}
