/** Clinger's Figure 8. */
import { sum } from '../../run/statistics.ts';
import { averages, mean } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { benchmarks, example } from '../programs.ts';
import { claim, columns, type Findings } from '../study.ts';
import { taskSwitches, type Switch } from './countdown.ts';

/** The calls between MacScheme's task switches: as a rule, and after an event. */
const QUANTA = [5000, 500];

const SHORTEST = Math.min(...QUANTA);

/** Words, and the adjusted share. The unadjusted one counts MacScheme's second capture at each switch. */
const PAPER: Partial<Record<string, { words: number; share: number }>> = {
  calls: { words: 189, share: 0.23 },
  ctak: { words: 166, share: 0.37 },
};

/** The adjusted percentages of all 19 rows. */
const ADJUSTED = [23, 37, 37, 58, 25, 3, 23, 74, 2, 2, 0, 0, 65, 68, 54, 42, 58, 41, 83];

/** The switches that a longer quantum would have made, but for the first, which has nothing to recapture. */
function switchesAt(quantum: number, switches: readonly Switch[]): Switch[] {
  const step = quantum / SHORTEST;
  return Array.from({ length: Math.floor(switches.length / step) }, (_, i) => {
    const group = switches.slice(i * step, (i + 1) * step);
    return { words: group.at(-1)!.words, kept: Math.min(...group.map(({ kept }) => kept)) };
  }).slice(1);
}

export async function recapture(laboratory: Laboratory): Promise<Findings> {
  const rows = [];
  for (const program of [...benchmarks(), example('continuations/ctak')]) {
    const switches = await taskSwitches(laboratory, program, SHORTEST);
    const shares = QUANTA.map((quantum) => switchesAt(quantum, switches)).map((some) =>
      some.length > 0 ? sum(some.map(({ kept }) => kept)) / sum(some.map(({ words }) => words)) : null,
    );
    rows.push({ name: program.name, words: mean(switches.map(({ words }) => words)), shares });
  }
  const complete = rows.flatMap(({ shares }) => (shares.includes(null) ? [] : [shares as number[]]));
  const means = averages(complete);
  const theirs = mean(ADJUSTED) / 100;
  return {
    tables: [
      {
        title: 'The words of a continuation at a task switch, and the share that was there at the one before',
        columns: [
          { title: 'program' },
          ...columns('count', 'words', 'paper: words'),
          ...columns('percent', ...QUANTA.map((quantum) => `every ${quantum} calls`), `paper: ${QUANTA[0]}, adjusted`),
        ],
        rows: [
          ...rows.map(({ name, words, shares }) => [
            name,
            words,
            PAPER[name]?.words ?? null,
            ...shares,
            PAPER[name]?.share ?? null,
          ]),
          ['mean of full rows', null, null, ...means, theirs],
        ],
      },
    ],
    claims: [
      claim(`At ${QUANTA[0]} calls a switch, the mean share is at least half of the paper's`, means[0] >= theirs / 2),
      claim(
        'Switching more often raises the share in every program',
        complete.every(([seldom, often]) => often > seldom),
      ),
    ],
  };
}
