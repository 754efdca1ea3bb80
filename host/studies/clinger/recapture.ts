/** Clinger's Figure 8. */
import { sum } from '../../run/statistics.ts';
import { mean } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { papersPrograms, papersRows } from '../sets.ts';
import { atMost, claim, columns, withinFactor, type Findings } from '../study.ts';
import { taskSwitches, type Switch } from './countdown.ts';

/** The calls between MacScheme's task switches: as a rule, and after an event. */
const QUANTA = [5000, 500];

const SHORTEST = Math.min(...QUANTA);

/** Words, and the adjusted percentage. The unadjusted one counts MacScheme's second capture at each switch. */
const PAPER = new Map(
  Object.entries({
    ...{ tak: [189, 23], ctak: [166, 37], takl: [195, 37], boyer: [381, 58], browse: [105, 25], destruct: [69, 3] },
    ...{ 'traverse-init': [68, 23], traverse: [205, 74], deriv: [96, 2], dderiv: [96, 2], 'div-iter': [61, 0] },
    ...{ 'div-rec': [476, 0], fft: [80, 65], puzzle: [159, 68], triangle: [207, 54], fprint: [103, 42] },
    ...{ fread: [202, 58], tprint: [106, 41], compiler: [455, 83] },
  }).map(([name, [words, percent]]) => [name, { words, share: percent / 100 }]),
);

/** How far a program's share may be from the paper's. */
const TOLERANCE = 0.1;

/** The switches that a longer quantum would have made, but for the first, which has nothing to recapture. */
function switchesAt(quantum: number, switches: readonly Switch[]): Switch[] {
  const step = quantum / SHORTEST;
  return Array.from({ length: Math.floor(switches.length / step) }, (_, i) => {
    const group = switches.slice(i * step, (i + 1) * step);
    return { words: group.at(-1)!.words, kept: Math.min(...group.map(({ kept }) => kept)) };
  }).slice(1);
}

export async function recapture(laboratory: Laboratory): Promise<Findings> {
  // A program that has been cut makes too few switches.
  const { members: programs, notes } = papersPrograms(laboratory, [...PAPER.keys()], 'whole');
  const rows = [];
  for (const [i, program] of programs.entries()) {
    laboratory.options.onStep?.(`watching program ${i + 1} of ${programs.length}: ${program.name}`);
    const switches = await taskSwitches(laboratory, program, SHORTEST);
    const shares = QUANTA.map((quantum) => switchesAt(quantum, switches)).map(
      (some) => sum(some.map(({ kept }) => kept)) / sum(some.map(({ words }) => words)),
    );
    rows.push({ program, words: mean(switches.map(({ words }) => words)), shares, paper: PAPER.get(program.name) });
  }
  // A program has no share unless it lasts for two switches.
  const complete = rows.filter(({ shares }) => !shares.some(Number.isNaN));
  const means = QUANTA.map((_, i) => mean(complete.map(({ shares }) => shares[i])));
  const theirs = mean(
    papersRows(
      PAPER,
      complete.map(({ program }) => program),
    ).map(({ share }) => share),
  );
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
          ...rows.map(({ program, words, shares, paper }) => [
            program.name,
            words,
            paper?.words ?? null,
            ...shares,
            paper?.share ?? null,
          ]),
          ['mean of full rows', null, null, ...means, theirs],
        ],
      },
    ],
    claims: [
      claim(
        `At ${QUANTA[0]} calls a switch, the mean share is within a factor of 1.25 of the paper's`,
        means[0] / theirs,
        withinFactor(1.25),
      ),
      claim(
        `Each program's share differs from the paper's by at most ${TOLERANCE}`,
        complete.flatMap(({ shares, paper }) => (paper ? Math.abs(shares[0] - paper.share) : [])),
        atMost(TOLERANCE),
      ),
    ],
    notes,
  };
}
