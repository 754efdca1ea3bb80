/** What `--placement escape` and `--feedback` make of lazy allocation, on the tuned machine. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { digest, scratchFolder } from '../../../emulator/tools/cache.ts';
import { geometricMean } from '../../compare/comparison.ts';
import { TUNED_MACHINE } from '../../options/presets.ts';
import type { Settings } from '../../options/table.ts';
import { run } from '../../watched-run.ts';
import { averages } from '../figures.ts';
import { StudyFailure, type Laboratory, type Timed } from '../laboratory.ts';
import { KINDS, type Program } from '../programs.ts';
import { groups } from '../sets.ts';
import { atMost, claim, columns, type Findings } from '../study.ts';

const ESCAPE: Settings = { ...TUNED_MACHINE, placement: 'escape' };
const CONFIGURATIONS: readonly Settings[] = [{ ...TUNED_MACHINE, alloc: 'heap' }, TUNED_MACHINE, ESCAPE];
const TITLES = ['lazy', 'escape', 'escape with feedback'];

/** The program, with the feedback of a run of its own under plain lazy allocation. */
async function withFeedback({ options: { signal } }: Laboratory, program: Program, folder: string): Promise<Program> {
  const { file, text, input } = program;
  const feedback = join(folder, `${digest(file).slice(0, 16)}.feedback`);
  const streams = new CapturedStreams(input);
  const { status, message } = await run({ file, text }, { engine: 'isa', saveFeedback: feedback, streams, signal });
  signal?.throwIfAborted();
  if (status !== 0) throw new StudyFailure(`${file}: ${message ?? streams.stderr.toString().trim()}`);
  return { ...program, settings: { ...program.settings, feedback } };
}

/** The files lie with the saved results, if there are any, where a cluster's nodes and a later study can see them. */
async function measureWithFeedback(laboratory: Laboratory, programs: readonly Program[]): Promise<Timed[][]> {
  const { results } = laboratory.options;
  const folder = results ?? scratchFolder();
  try {
    const guided: Program[] = [];
    for (const program of programs) guided.push(await withFeedback(laboratory, program, folder));
    return await laboratory.measure(guided, [ESCAPE]);
  } finally {
    if (results === undefined) rmSync(folder, { recursive: true, force: true });
  }
}

export async function placement(laboratory: Laboratory): Promise<Findings> {
  const { members, notes } = groups(laboratory);
  const programs = members.slice(0, KINDS.length).flatMap((group) => group.programs);
  const unguided = await laboratory.measure(programs, CONFIGURATIONS);
  const guided = await measureWithFeedback(laboratory, programs);
  const runs = unguided.map((row, i) => [...row, ...guided[i]]);
  const cycles = runs.map(([heap, ...others]) => others.map((other) => other.cycles / heap.cycles));
  const words = runs.map(([heap, ...others]) => others.map(({ heapWords }) => heapWords / heap.heapWords));
  const allocating = words.filter((_, i) => runs[i][0].heapWords > 0);
  const [meanCycles, meanWords] = [averages(cycles, geometricMean), allocating.length > 0 ? averages(allocating) : []];
  const figures = (row: readonly number[]): (number | null)[] =>
    TITLES.map((_, i) => (Number.isFinite(row[i]) ? row[i] : null));
  return {
    notes,
    tables: [
      {
        title: 'Cycles with --alloc heap, and the change with lazy allocation',
        columns: [{ title: 'program' }, ...columns('count', 'heap'), ...columns('change', ...TITLES)],
        rows: [
          ...cycles.map((row, i) => [programs[i].name, runs[i][0].cycles, ...row]),
          ['geometric mean', null, ...meanCycles],
        ],
      },
      {
        title: 'Heap words with --alloc heap, spilled frames included, and the other configurations over that',
        columns: [{ title: 'program' }, ...columns('count', 'heap'), ...columns('hundredths', ...TITLES)],
        rows: [
          ...words.map((row, i) => [programs[i].name, runs[i][0].heapWords, ...figures(row)]),
          ['mean', null, ...figures(meanWords)],
        ],
      },
    ],
    claims: [1, 2].flatMap((i) => [
      claim(`Cycles of ${TITLES[i]} over the heap are at most 1 in the mean`, meanCycles[i], atMost(1)),
      claim(
        `Cycles of ${TITLES[i]} over the heap are at most 1.02 on every program`,
        cycles.map((row) => row[i]),
        atMost(1.02),
      ),
      claim(`Mean heap words of ${TITLES[i]} over those of lazy are at most 1`, meanWords[i] / meanWords[0], atMost(1)),
    ]),
  };
}
