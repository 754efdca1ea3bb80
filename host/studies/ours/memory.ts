/** Whether the answer depends on the size of the heap, or on the speed of memory. */
import { configure } from '../../options/config.ts';
import type { Settings } from '../../options/table.ts';
import { formatSize } from '../../options/values.ts';
import { interval, valueOf, type Interval } from '../estimates.ts';
import { mean, missCycles } from '../figures.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import { inLayouts, layoutCount, meanRatio, type Sampled } from '../layouts.ts';
import { leastHeaps, USUAL_MULTIPLE, withHeap } from '../least-heap.ts';
import { KINDS, type Program } from '../programs.ts';
import { groups, type Group } from '../sets.ts';
import { below, claim, columns, type Findings } from '../study.ts';
import { PLAIN_SOFTWARE, TUNED_SOFTWARE } from '../levels.ts';

/** Two sets of changes to tuned software. */
interface Contrast {
  readonly title: string;
  readonly settings: Settings;
  readonly base?: Settings;
}

const RIVALS: readonly Contrast[] = (['heap', 'lazy'] as const).map((alloc) => ({
  title: alloc,
  settings: { checks: 'hardware', handlers: 'microcode', strategy: 'incremental', alloc },
}));

const GENERATIONS: Contrast = {
  title: 'software: generational against two-space',
  settings: { collector: 'generational' },
  base: { collector: 'two-space' },
};

const LAYOUTS = 2;

/** Of a group, unless the study is full or the programs are the user's. */
const MOST_PROGRAMS = 7;

interface Point {
  readonly title: string;
  /** Of the least heap. */
  readonly multiple: number;
  readonly settings?: Settings;
}

/** What software spends on the thing that is varied. */
interface Share {
  readonly title: string;
  readonly cycles: (run: Timed) => number;
}

export async function heapSize(laboratory: Laboratory): Promise<Findings> {
  const multiples = laboratory.full ? [1.5, 2, USUAL_MULTIPLE, 6, 12, 24] : [1.5, USUAL_MULTIPLE, 12];
  const points = multiples.map((multiple) => ({ title: `${multiple}×`, multiple }));
  const share: Share = { title: 'software: collecting', cycles: ({ cyclesBy }) => cyclesBy.collection! };
  const { findings, means } = await across(laboratory, 'heap', points, [...RIVALS, GENERATIONS], share);
  const claims = means.map(({ title, byPoint }) => {
    const { low, high } = byPoint[multiples.indexOf(USUAL_MULTIPLE)].at(-1)!;
    const text = `At ${USUAL_MULTIPLE}×, generational over two-space is under 1 at both ends of its interval: ${title}`;
    return claim(text, [low, high], below(1));
  });
  return { ...findings, claims };
}

export async function missPenalty(laboratory: Laboratory): Promise<Findings> {
  const usual = configure({}).missPenalty;
  const penalties = laboratory.full ? [0, usual, 30, 100, 300] : [usual, 30, 100];
  const points = penalties.map((missPenalty) => ({
    title: String(missPenalty),
    multiple: USUAL_MULTIPLE,
    settings: { missPenalty },
  }));
  const share: Share = { title: 'software: data misses', cycles: missCycles };
  return (await across(laboratory, 'miss penalty', points, RIVALS, share)).findings;
}

/** Memory matters most to the programs that allocate the most words for each instruction, in plain software. */
async function hungriest(laboratory: Laboratory, { programs }: Group): Promise<readonly Program[]> {
  if (laboratory.full || laboratory.given || programs.length <= MOST_PROGRAMS) return programs;
  const runs = await laboratory.measure(programs, [{ ...PLAIN_SOFTWARE, engine: 'isa' }]);
  const rates = runs.map(([{ heapWords, instructions }]) => heapWords / instructions);
  const least = rates.toSorted((a, b) => b - a)[MOST_PROGRAMS - 1];
  return programs.filter((_, i) => rates[i] >= least);
}

async function across(
  laboratory: Laboratory,
  varied: string,
  points: readonly Point[],
  contrasts: readonly Contrast[],
  share: Share,
): Promise<{ findings: Findings; means: { title: string; byPoint: Interval[][] }[] }> {
  const { members: all, notes } = groups(laboratory);
  const members = laboratory.full ? all : all.slice(0, KINDS.length);
  const sets: (readonly Program[])[] = [];
  for (const group of members) sets.push(await hungriest(laboratory, group));
  const programs = sets.flat();
  const least = await leastHeaps(laboratory, programs);
  const layouts = layoutCount(laboratory, LAYOUTS);
  // A sweep makes one run of configurations that are the same.
  const pairs = contrasts.flatMap(({ base = {}, settings }) => [base, settings]);
  const byPoint: Sampled[][] = [];
  for (const [i, { title, multiple, settings }] of points.entries()) {
    laboratory.options.onStep?.(`measuring point ${i + 1} of ${points.length}: ${varied} ${title}`);
    const sized = programs.map((program, i) => withHeap(program, multiple * least[i]));
    const configurations = pairs.map((some) => ({
      ...TUNED_SOFTWARE,
      ...some,
      ...settings,
    }));
    byPoint.push(await inLayouts(laboratory, sized, configurations, layouts));
  }
  const sampledOf = (set: number, point: number): Sampled[] =>
    sets[set].map((program) => byPoint[point][programs.indexOf(program)]);
  const means = members.map(({ title }, set) => ({
    title,
    byPoint: points.map((_, point) =>
      contrasts.map((_, i) => interval(meanRatio(sampledOf(set, point), 2 * i + 1, 2 * i))),
    ),
  }));
  const rows = means.flatMap(({ title, byPoint }, set) =>
    points.map((point, i) => [
      `${title}: ${point.title}`,
      ...byPoint[i],
      mean(sampledOf(set, i).map(({ runs: [software] }) => share.cycles(software) / software.cycles)),
    ]),
  );
  const rivals = RIVALS.map(({ title }) => title);
  const findings = {
    tables: [
      {
        title: 'Cycles against tuned software: geometric means, with 95% intervals',
        columns: [
          { title: `programs: ${varied}` },
          ...columns('change', ...contrasts.map(({ title }) => title)),
          ...columns('percent', share.title),
        ],
        rows,
      },
      {
        title: "Each program's cycles with microcode, over those of tuned software",
        columns: [
          { title: 'program' },
          ...columns('count', 'least heap'),
          ...columns('hundredths', ...rivals.flatMap((rival) => points.map(({ title }) => `${rival}, ${title}`))),
        ],
        rows: programs.map(({ name }, i) => [
          name,
          formatSize(least[i]),
          ...RIVALS.flatMap((_, rival) =>
            byPoint.map((sampled) => valueOf(sampled[i].ratio(2 * rival + 1, 2 * rival))),
          ),
        ]),
      },
    ],
    claims: [],
    notes: [`Each program ran in ${layouts} layouts.`, ...notes],
  };
  return { findings, means };
}
