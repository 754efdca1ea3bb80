/** Incremental eviction (Baker 1992, §6): how it shortens pauses, and what that costs. */
import { geometricMean } from '../../compare/comparison.ts';
import type { Settings } from '../../options/table.ts';
import { formatCount } from '../../output/text-table.ts';
import { averages } from '../figures.ts';
import { StudyFailure, type Laboratory } from '../laboratory.ts';
import { example, KINDS, type Program } from '../programs.ts';
import { groups } from '../sets.ts';
import { atMost, claim, columns, combined, type FigureTable, type Findings } from '../study.ts';
import { redefined } from '../variants.ts';
import { pauseLog, type PauseLog, type Pauses } from './pause-log.ts';

interface Case {
  readonly title: string;
  readonly settings: Settings;
}

/** Each incremental case follows its twin, which evicts whole. */
const CASES: readonly Case[] = [
  { title: 'microcode', settings: { handlers: 'microcode' } },
  { title: 'interrupts', settings: { handlers: 'software' } },
  { title: 'interrupts, incremental', settings: { handlers: 'software', eviction: 'incremental' } },
  { title: 'software', settings: { checks: 'software' } },
  { title: 'software, incremental', settings: { checks: 'software', eviction: 'incremental' } },
];

const incrementalIn = (cases: readonly Case[]): number[] =>
  cases.flatMap(({ settings }, i) => (settings.eviction ? [i] : []));

/** By program and then by case. */
type Logs = readonly (readonly PauseLog[])[];

const FRAMES = [50, 500];

/** The upper bounds of the histogram's classes, but for the last. */
const CLASSES = [32, 128, 512, 2048, 8192];

export async function pauses(laboratory: Laboratory): Promise<Findings> {
  const { full, given } = laboratory;
  const { members, notes } = groups(laboratory);
  const programs = (full ? members : members.slice(0, KINDS.length)).flatMap((group) => group.programs);
  const cases = CASES.filter(({ settings }) => full || given || settings.checks !== 'software');
  const store = await oneStore(laboratory);
  return { ...combined(store, onPrograms(programs, cases, await logAll(laboratory, programs, cases))), notes };
}

async function oneStore(laboratory: Laboratory): Promise<Findings> {
  const [few, many] = await laboratory.measure(
    FRAMES.map((frames) => redefined(example('lazy-allocation/incremental-eviction'), { frames })),
    CASES.map(({ settings }) => settings),
  );
  const [short, long] = [few, many].map((row) => row.map(({ longestPause }) => longestPause!));
  return {
    tables: [
      {
        title: 'Storing a list that has a pair in each frame',
        columns: [
          { title: 'level' },
          ...columns('count', ...FRAMES.map((frames) => `longest pause, ${frames} frames`), `cycles, ${FRAMES[1]}`),
        ],
        rows: CASES.map(({ title }, i) => [title, short[i], long[i], many[i].cycles]),
      },
    ],
    claims: [
      claim(
        `With incremental eviction, the longest pause at ${FRAMES[1]} frames is at most 2 times that at ${FRAMES[0]}`,
        incrementalIn(CASES).map((i) => long[i] / short[i]),
        atMost(2),
      ),
      claim(
        "It is at most 0.2 of microcode's",
        incrementalIn(CASES).map((i) => long[i] / long[0]),
        atMost(0.2),
      ),
    ],
  };
}

async function logAll(laboratory: Laboratory, programs: readonly Program[], cases: readonly Case[]): Promise<Logs> {
  const logs: PauseLog[][] = [];
  for (const program of programs) {
    laboratory.options.onStep?.(`listing the pauses of ${program.name}`);
    const row: PauseLog[] = [];
    for (const { settings } of cases) row.push(await pauseLog(laboratory, program, settings));
    const odd = cases.find((_, i) => row[i].output !== row[0].output);
    if (odd) throw new StudyFailure(`${program.file}: its output with ${odd.title} differs from that with microcode`);
    logs.push(row);
  }
  return logs;
}

const longest = (cycles: readonly number[]): number => cycles.reduce((a, b) => Math.max(a, b), 0);

function onPrograms(programs: readonly Program[], cases: readonly Case[], logs: Logs): Findings {
  const titles = cases.map(({ title }) => title);
  const incremental = incrementalIn(cases);
  const overWhole = (figures: readonly number[]): number[] => incremental.map((i) => figures[i] / figures[i - 1]);
  const costs = logs.map((row) => overWhole(row.map(({ statistics }) => statistics.cycles)));
  const meanCosts = averages(costs, geometricMean);
  const evicting = logs.map((row) => row.map((log) => longest(log.evicting)));
  const ofAnyKind = logs.map((row) => row.map(({ statistics }) => statistics.longestPause!));
  return {
    tables: [
      histogram('Pauses for eviction in all the programs, by their cycles', titles, logs, 'evicting'),
      histogram('Pauses for an overflow, a capture or a collection', titles, logs, 'emptying'),
      {
        title: "Each program's longest pause for eviction, and its cycles with incremental eviction against whole",
        columns: [
          { title: 'program' },
          ...columns('count', ...titles),
          ...columns('change', ...incremental.map((i) => `cycles, ${titles[i - 1]}`)),
        ],
        rows: [
          ...programs.map(({ name }, i) => [name, ...evicting[i].map((cycles) => cycles || null), ...costs[i]]),
          ['geometric mean', ...titles.map(() => null), ...meanCosts],
        ],
      },
    ],
    claims: [
      claim(
        "Over all the programs, its longest pause for eviction is at most 0.5 of whole eviction's at the same level",
        overWhole(averages(evicting, longest)),
        atMost(0.5),
      ),
      claim('So is its longest pause of any kind', overWhole(averages(ofAnyKind, longest)), atMost(0.5)),
      claim('It takes at most 1.1 times the cycles, in the geometric mean', meanCosts, atMost(1.1)),
    ],
  };
}

function histogram(title: string, levels: readonly string[], logs: Logs, kind: keyof Pauses): FigureTable {
  const classes = [...CLASSES.map((bound) => `to ${formatCount(bound)}`), 'more'];
  return {
    title,
    columns: [{ title: 'level' }, ...columns('count', ...classes, 'longest')],
    rows: levels.map((level, i) => {
      const all = logs.flatMap((row) => row[i][kind]);
      const counts = classes.map(() => 0);
      for (const cycles of all) counts[CLASSES.filter((bound) => bound < cycles).length]++;
      return [level, ...counts, longest(all)];
    }),
  };
}
