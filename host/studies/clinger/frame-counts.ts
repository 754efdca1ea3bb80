/** Clinger's Figure 5, counted from the instructions that retire. */
import type { IsaEngine, Observer } from '../../../emulator/engines/isa.ts';
import { decode } from '../../../hdl/processor/architecture/decoding.ts';
import { STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { geometricMean } from '../../compare/comparison.ts';
import { averages } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import type { Program } from '../programs.ts';
import { papersRows } from '../sets.ts';
import { claim, columns, inHindsight, withinFactor, type Findings } from '../study.ts';
import { watch } from '../watch.ts';
import { countActivations } from './countdown.ts';

/**
 * Frames, frame words, non-tail calls and activations. Our nboyer is its nboyer0. The text's averages are of different
 * kinds (its 4.1 words a frame is arithmetic, and its 1.54 calls harmonic), so we average the rows as we do ours.
 */
export const FIGURE_5 = new Map(
  Object.entries({
    smlboyer: [654_947, 2_548_043, 1_965_858, 4_081_799],
    nboyer: [440_863, 1_321_706, 624_528, 953_856],
    conform: [926_350, 2_678_079, 2_113_284, 4_243_491],
    dynamic: [184_415, 577_850, 462_452, 681_736],
    graphs: [95_608_529, 403_473_195, 64_266_948, 249_517_273],
    lattice: [69_358_517, 278_882_250, 110_739_112, 152_973_602],
    nbody: [3_408_040, 18_100_938, 6_091_223, 17_041_183],
    nucleic2: [227_181, 1_033_553, 542_594, 863_905],
    puzzle: [19_460, 71_932, 25_476, 845_883],
    quicksort: [656_884, 4_173_904, 782_025, 1_224_395],
  }),
);

export interface FrameCounts {
  frames: number;
  frameWords: number;
  nonTailCalls: number;
  /** Loads and stores of the values that frames hold. */
  slotAccesses: number;
}

class FrameCounter implements Observer {
  readonly counts: FrameCounts = { frames: 0, frameWords: 0, nonTailCalls: 0, slotAccesses: 0 };
  /** By address, so that each instruction is decoded once. */
  readonly #tallies = new Map<number, () => void>();

  retired({ memory }: IsaEngine, pc: number): void {
    if (!this.#tallies.has(pc)) this.#tallies.set(pc, this.#tallyFor(memory.read32(pc)));
    this.#tallies.get(pc)!();
  }

  trapped(): void {}

  #tallyFor(instruction: number): () => void {
    const { counts } = this;
    const { spelling, operands } = decode(instruction)!;
    const [, displacement, base] = operands;
    if (spelling === 'bl' || spelling === 'bcctrl') return () => counts.nonTailCalls++;
    if (base !== REGISTERS.stack) return () => {};
    if (spelling === 'stwu') {
      return () => {
        counts.frames++;
        counts.frameWords -= displacement / WORD_BYTES;
      };
    }
    const isSlot = (spelling === 'lwz' || spelling === 'stw') && displacement >= STACK_FRAME.slots;
    return isSlot ? () => counts.slotAccesses++ : () => {};
  }
}

/** Under either strategy one `stwu` makes each frame, and this stack never overflows. */
export async function countFrames(
  laboratory: Laboratory,
  program: Program,
  strategy: 'stack' | 'stack-heap',
): Promise<FrameCounts> {
  return (await watch(laboratory, program, { strategy, stackCache: 2 ** 20 }, () => new FrameCounter())).counts;
}

export async function frameCounts(
  laboratory: Laboratory,
  programs: readonly Program[],
  counts: readonly FrameCounts[],
): Promise<Findings> {
  const rows: number[][] = [];
  for (const [i, { frames, frameWords, nonTailCalls }] of counts.entries()) {
    rows.push([frames, frameWords, nonTailCalls, await countActivations(laboratory, programs[i])]);
  }
  const perFrame = ([frames, ...others]: readonly number[]): number[] => others.map((count) => count / frames);
  const [ours, theirs] = [rows, papersRows(FIGURE_5, programs)].map((some) =>
    averages(some.map(perFrame), geometricMean),
  );
  const unknown = rows[0].map(() => NaN);
  const ratios = ['words', 'calls', 'activations'];
  const [words, calls, activations] = ratios.map((name, i) =>
    claim(
      `The mean of ${name} a frame is within a factor of 1.25 of the paper's`,
      ours[i] / theirs[i],
      withinFactor(1.25),
    ),
  );
  return {
    tables: [
      {
        title: 'Frames and calls (Figure 5)',
        columns: [
          { title: 'program' },
          ...columns('count', 'frames', 'frame words', 'non-tail calls', 'activations'),
          ...columns(
            'hundredths',
            ...ratios.map((name) => `${name} a frame`),
            ...ratios.map((name) => `paper: ${name}`),
          ),
        ],
        rows: [
          ...programs.map(({ name }, i) => [
            name,
            ...rows[i],
            ...perFrame(rows[i]),
            ...perFrame(FIGURE_5.get(name) ?? unknown),
          ]),
          ['geometric mean', ...unknown, ...ours, ...theirs],
        ],
      },
    ],
    claims: [words, calls, inHindsight(activations)],
  };
}
