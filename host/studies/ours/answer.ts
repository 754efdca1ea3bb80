/** What each level of hardware buys over the best software, and what it costs. */
import { ACTIVITIES, type Activity } from '../../../hdl/processor/architecture/traps.ts';
import { geometricMean } from '../../compare/comparison.ts';
import { CLOCK_SEEDS, type ChipTiming } from '../../hardware/time-chips.ts';
import { TUNED_MACHINE } from '../../options/presets.ts';
import type { Settings } from '../../options/table.ts';
import { sum } from '../../run/statistics.ts';
import { StudyFailure, type Laboratory } from '../laboratory.ts';
import { inLayouts, layoutCount, meanRatio, type Sampled } from '../layouts.ts';
import { leastHeaps, USUAL_MULTIPLE, withHeap } from '../least-heap.ts';
import type { Program } from '../programs.ts';
import { groups } from '../sets.ts';
import { columns, type Cell, type Findings } from '../study.ts';
import { timedChips } from './chips.ts';
import { CONTENDERS } from './contenders.ts';
import { verdict, type Contest } from './verdict.ts';

const LAYOUTS = 3;
const STEP_SEEDS = 3;

const OVERHEADS = ACTIVITIES.filter((activity) => activity !== 'program');

const FREE: Readonly<Record<string, readonly Activity[]>> = {
  cycles: [],
  'if checks and traps were free': OVERHEADS.filter((activity) => activity !== 'collection'),
  'and the collector too': OVERHEADS,
};

export async function answer(laboratory: Laboratory): Promise<Findings> {
  const { onStep } = laboratory.options;
  const { members, notes } = groups(laboratory);
  const all = byFile(members.flatMap(({ programs, training }) => [...programs, ...training]));
  const least = await leastHeaps(laboratory, [...all.values()]);
  const heaps = new Map([...all.keys()].map((file, i) => [file, USUAL_MULTIPLE * least[i]]));
  const sized = (program: Program): Program => withHeap(program, heaps.get(program.file)!);

  onStep?.('choosing the best configuration of each level');
  const trained = [...byFile(members.flatMap(({ training }) => training)).values()];
  const trials = await tryCandidates(laboratory, trained.map(sized));
  const choices = members.map(({ training }) => best(training.map((program) => trials.get(program.file)!)));
  const chips = await chipsOf(laboratory);

  const layouts = layoutCount(laboratory, LAYOUTS);
  const contests: Contest[] = [];
  const bounds: Cell[][] = [];
  for (const [i, { title, phrase, programs }] of members.entries()) {
    onStep?.(`measuring set ${i + 1} of ${members.length}: ${title}`);
    const sampled = await inLayouts(laboratory, programs.map(sized), choices[i].map(settingsOf), layouts);
    const entrants = CONTENDERS.map((contender, level) => ({
      ...contender,
      candidate: choices[i][level],
      cycles: meanRatio(sampled, level),
      chip: chips.timings[level],
    }));
    contests.push({ title, phrase, entrants });
    bounds.push([title, ...boundsOf(sampled)]);
  }
  const method = `Each heap is ${USUAL_MULTIPLE} times the program's least. Each program ran in ${layouts} layouts.`;
  const findings = await verdict(contests, [method, ...chips.notes, ...notes]);
  const bound = {
    title: `The most that more hardware could save: ${CONTENDERS.at(-1)!.name} against software, in the first layout`,
    columns: [{ title: 'programs' }, ...columns('change', ...Object.keys(FREE))],
    rows: bounds,
  };
  return { ...findings, tables: [...findings.tables, bound] };
}

/** By contender. No candidate changes a chip. */
async function chipsOf(laboratory: Laboratory): Promise<{ timings: (ChipTiming | undefined)[]; notes: string[] }> {
  const time = (steps: boolean, seeds?: readonly number[]): ReturnType<typeof timedChips> => {
    const some = CONTENDERS.filter(({ isStep = false }) => isStep === steps);
    const chips = some.map(({ name, settings }) => ({ title: name, settings: { ...TUNED_MACHINE, ...settings } }));
    return timedChips(laboratory, chips, seeds);
  };
  const { timings: levels, note } = await time(false);
  if (!levels) return { timings: [], notes: [note] };
  const seeds = laboratory.full ? CLOCK_SEEDS : CLOCK_SEEDS.slice(0, STEP_SEEDS);
  const [main, steps] = [[...levels], [...(await time(true, seeds)).timings!]];
  const names = CONTENDERS.filter(({ isStep }) => isStep).map(({ name }) => name);
  return {
    timings: CONTENDERS.map(({ isStep }) => (isStep ? steps : main).shift()),
    notes: [note, ...(laboratory.full ? [] : [`The chips of ${names.join(' and ')} had only ${STEP_SEEDS}.`])],
  };
}

/** The last contender's cycles over software's, less those of each set of causes. */
function boundsOf(programs: readonly Sampled[]): number[] {
  return Object.values(FREE).map((causes) =>
    geometricMean(
      programs.map(({ runs }) => {
        const { cycles, cyclesBy } = runs.at(-1)!;
        return (cycles - sum(causes.map((cause) => cyclesBy[cause]!))) / runs[0].cycles;
      }),
    ),
  );
}

function byFile(programs: readonly Program[]): Map<string, Program> {
  return new Map(programs.map((program) => [program.file, program]));
}

function settingsOf(candidate: Settings, level: number): Settings {
  return { ...TUNED_MACHINE, ...CONTENDERS[level].settings, ...candidate };
}

/** One program's cycles, by level and then by candidate. They are infinite where it ran out of memory. */
type Trials = readonly (readonly number[])[];

/** By file. */
async function tryCandidates(laboratory: Laboratory, programs: readonly Program[]): Promise<Map<string, Trials>> {
  const byLevel = CONTENDERS.map(({ candidates }, level) =>
    candidates.map((candidate) => settingsOf(candidate, level)),
  );
  const all = byLevel.flat();
  const runs = await laboratory.attempt(programs, all);
  const trials = (row: (typeof runs)[number]): Trials =>
    byLevel.map((some) => some.map((settings) => row[all.indexOf(settings)]?.cycles ?? Infinity));
  return new Map(programs.map(({ file }, i) => [file, trials(runs[i])]));
}

/** For each level, the candidate with the fewest cycles in the geometric mean. */
export function best(programs: readonly Trials[]): Settings[] {
  return CONTENDERS.map(({ name, candidates }, level) => {
    const means = candidates.map((_, i) => geometricMean(programs.map((trials) => trials[level][i])));
    const fewest = Math.min(...means);
    if (fewest === Infinity) throw new StudyFailure(`with ${name}, every configuration runs out of memory`);
    return candidates[means.indexOf(fewest)];
  });
}
