/** What each level of hardware buys over the best software, and what it costs. */
import { geometricMean } from '../../compare/comparison.ts';
import { TUNED_MACHINE } from '../../options/presets.ts';
import type { Settings } from '../../options/table.ts';
import { StudyFailure, type Laboratory } from '../laboratory.ts';
import { inLayouts, layoutCount, meanRatio } from '../layouts.ts';
import { leastHeaps, USUAL_MULTIPLE, withHeap } from '../least-heap.ts';
import { LEVELS } from '../levels.ts';
import type { Program } from '../programs.ts';
import { groups } from '../sets.ts';
import type { Findings } from '../study.ts';
import { timedChips } from './chips.ts';
import { verdict, type Contest } from './verdict.ts';

const LAYOUTS = 3;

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
  const chips = await timedChips(
    laboratory,
    choices.flatMap((chosen) =>
      chosen.map(settingsOf).map((settings, level) => ({ title: LEVELS[level].name, settings })),
    ),
  );

  const layouts = layoutCount(laboratory, LAYOUTS);
  const contests: Contest[] = [];
  for (const [i, { title, phrase, programs }] of members.entries()) {
    onStep?.(`measuring set ${i + 1} of ${members.length}: ${title}`);
    const sampled = await inLayouts(laboratory, programs.map(sized), choices[i].map(settingsOf), layouts);
    const entrants = LEVELS.map(({ name }, level) => ({
      name,
      candidate: choices[i][level],
      cycles: meanRatio(sampled, level),
      chip: chips.timings?.[i * LEVELS.length + level],
    }));
    contests.push({ title, phrase, entrants });
  }
  const method = `Each heap is ${USUAL_MULTIPLE} times the program's least. Each program ran in ${layouts} layouts.`;
  return verdict(contests, [method, chips.note, ...notes]);
}

function byFile(programs: readonly Program[]): Map<string, Program> {
  return new Map(programs.map((program) => [program.file, program]));
}

function settingsOf(candidate: Settings, level: number): Settings {
  return { ...TUNED_MACHINE, ...LEVELS[level].settings, ...candidate };
}

/** One program's cycles, by level and then by candidate. They are infinite where it ran out of memory. */
type Trials = readonly (readonly number[])[];

/** By file. */
async function tryCandidates(laboratory: Laboratory, programs: readonly Program[]): Promise<Map<string, Trials>> {
  const byLevel = LEVELS.map(({ candidates }, level) => candidates.map((candidate) => settingsOf(candidate, level)));
  const all = byLevel.flat();
  const runs = await laboratory.attempt(programs, all);
  const trials = (row: (typeof runs)[number]): Trials =>
    byLevel.map((some) => some.map((settings) => row[all.indexOf(settings)]?.cycles ?? Infinity));
  return new Map(programs.map(({ file }, i) => [file, trials(runs[i])]));
}

/** For each level, the candidate with the fewest cycles in the geometric mean. */
export function best(programs: readonly Trials[]): Settings[] {
  return LEVELS.map(({ name, candidates }, level) => {
    const means = candidates.map((_, i) => geometricMean(programs.map((trials) => trials[level][i])));
    const fewest = Math.min(...means);
    if (fewest === Infinity) throw new StudyFailure(`with ${name}, every configuration runs out of memory`);
    return candidates[means.indexOf(fewest)];
  });
}
