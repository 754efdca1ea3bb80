/** Whether the answer depends on the size of the heap, or on the speed of memory. */
import { configure } from '../../options/config.ts';
import type { Settings } from '../../options/table.ts';
import { formatSize } from '../../options/values.ts';
import { interval, valueOf } from '../estimates.ts';
import { mean, missCycles } from '../figures.ts';
import type { Laboratory, Timed } from '../laboratory.ts';
import { inLayouts, layoutCount, meanRatio, type Sampled } from '../layouts.ts';
import { leastHeaps, USUAL_MULTIPLE, withHeap } from '../least-heap.ts';
import type { Program } from '../programs.ts';
import { groups, type Group } from '../sets.ts';
import { columns, type Findings } from '../study.ts';
import { PLAIN_SOFTWARE } from '../levels.ts';

const RIVALS: readonly { title: string; settings: Settings }[] = [
  { title: 'heap', settings: { handlers: 'microcode', alloc: 'heap' } },
  { title: 'lazy', settings: { handlers: 'microcode', alloc: 'lazy' } },
];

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

export function heapSize(laboratory: Laboratory): Promise<Findings> {
  const multiples = laboratory.full ? [1.5, 2, USUAL_MULTIPLE, 6, 12, 24] : [1.5, USUAL_MULTIPLE, 12];
  const points = multiples.map((multiple) => ({ title: `${multiple}×`, multiple }));
  const share: Share = { title: 'software: collecting', cycles: ({ cyclesBy }) => cyclesBy.collection! };
  return across(laboratory, 'heap', points, share);
}

export function missPenalty(laboratory: Laboratory): Promise<Findings> {
  const usual = configure({}).missPenalty;
  const penalties = laboratory.full ? [0, usual, 30, 100, 300] : [usual, 30, 100];
  const points = penalties.map((missPenalty) => ({
    title: String(missPenalty),
    multiple: USUAL_MULTIPLE,
    settings: { missPenalty },
  }));
  return across(laboratory, 'miss penalty', points, { title: 'software: data misses', cycles: missCycles });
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
  share: Share,
): Promise<Findings> {
  const { members, notes } = groups(laboratory);
  const sets: (readonly Program[])[] = [];
  for (const group of members) sets.push(await hungriest(laboratory, group));
  const programs = sets.flat();
  const least = await leastHeaps(laboratory, programs);
  const layouts = layoutCount(laboratory, LAYOUTS);
  const byPoint: Sampled[][] = [];
  for (const [i, { title, multiple, settings }] of points.entries()) {
    laboratory.options.onStep?.(`measuring point ${i + 1} of ${points.length}: ${varied} ${title}`);
    const sized = programs.map((program, i) => withHeap(program, multiple * least[i]));
    const configurations = [PLAIN_SOFTWARE, ...RIVALS.map((rival) => rival.settings)].map((some) => ({
      ...some,
      ...settings,
    }));
    byPoint.push(await inLayouts(laboratory, sized, configurations, layouts));
  }
  const means = members.flatMap(({ title }, set) =>
    points.map((point, i) => {
      const sampled = sets[set].map((program) => byPoint[i][programs.indexOf(program)]);
      return [
        `${title}: ${point.title}`,
        ...RIVALS.map((_, rival) => interval(meanRatio(sampled, rival + 1))),
        mean(sampled.map(({ runs: [software] }) => share.cycles(software) / software.cycles)),
      ];
    }),
  );
  const rivals = RIVALS.map(({ title }) => title);
  return {
    tables: [
      {
        title: 'Cycles with microcode against plain software: geometric means, with 95% intervals',
        columns: [
          { title: `programs: ${varied}` },
          ...columns('change', ...rivals),
          ...columns('percent', share.title),
        ],
        rows: means,
      },
      {
        title: "Each program's cycles over those of plain software",
        columns: [
          { title: 'program' },
          ...columns('count', 'least heap'),
          ...columns('hundredths', ...rivals.flatMap((rival) => points.map(({ title }) => `${rival}, ${title}`))),
        ],
        rows: programs.map(({ name }, i) => [
          name,
          formatSize(least[i]),
          ...RIVALS.flatMap((_, rival) => byPoint.map((sampled) => valueOf(sampled[i].ratio(rival + 1)))),
        ]),
      },
    ],
    claims: [],
    notes: [`Each program ran in ${layouts} layouts.`, ...notes],
  };
}
