import { availableParallelism } from 'node:os';
import { geometricMean } from '../../compare/comparison.ts';
import { WORKER_COUNT } from '../../options/values.ts';
import { measureChip, type Measurement } from '../../hardware/measure.ts';
import { hardwareOf, type HardwareOptions } from '../../hardware/options.ts';
import { sideBySide, type Task } from '../../hardware/side-by-side.ts';
import { checkValue } from '../../options/text.ts';
import { mean } from '../figures.ts';
import { Laboratory } from '../laboratory.ts';
import { benchmarks } from '../programs.ts';
import { claim, columns, type FigureTable, type Findings } from '../study.ts';

/** Each step keeps the units of those before it. No program can use the TRO check without forwarding. */
const STEPS = [
  { title: 'bare core', settings: { checks: 'software' } },
  { title: 'stack limit', settings: { checks: 'software', overflow: 'hardware', handlers: 'software' } },
  { title: 'underflow', settings: { tro: 'software', handlers: 'software' } },
  { title: 'TRO check and forwarding', settings: { handlers: 'software' } },
  { title: 'sequencer', settings: { handlers: 'microcode' } },
] as const satisfies readonly { title: string; settings: HardwareOptions }[];

/** Caches that are small enough for an iCE40 HX8K. */
const CACHES = { stackCache: 2 ** 11, icache: 2 ** 11, icacheWays: 1, dcache: 2 ** 11, dcacheWays: 1 } as const;

/** Of nextpnr's placer. */
const SEEDS = [1, 2, 3];

/** What is known of one step. */
export interface Figures {
  /** By program. */
  cycles: readonly number[];
  chip: Pick<Measurement, 'luts' | 'logicDepth'>;
  /** By seed, if it was timed. Null where it did not fit. */
  megahertz?: readonly (number | null)[];
}

/** From one step to a later one. All but `luts` and `depth` are fractions. */
interface Change {
  readonly title: string;
  readonly saving: number;
  readonly luts: number;
  readonly share: number;
  readonly depth: number;
  readonly loss: number | null;
}

export async function units({ options, full }: Laboratory): Promise<Findings> {
  const { jobs = availableParallelism(), slurm, signal, onStep: onProgress } = options;
  checkValue('jobs', WORKER_COUNT, jobs);
  const figures = STEPS.map((): Partial<Figures> => ({}));

  /** The largest chip comes first, so that the cores finish together. */
  const eachStep = (task: (step: number, signal: AbortSignal) => Promise<void>): Task<void>[] =>
    STEPS.map((_, step) => (signal: AbortSignal) => task(step, signal)).reverse();
  const nameOf = (step: number): string => `\`${step > 0 ? '+ ' : ''}${STEPS[step].title}\``;
  // Routing a part as full as the sequencer leaves it has no bound on its time, so every chip is timed as placed.
  const placing = eachStep(async (step, signal) => {
    const hardware = await hardwareOf({ ...CACHES, ...STEPS[step].settings, core: 'lean' });
    const rates = [];
    for (const seed of SEEDS) {
      const flow = { family: 'ice40', timing: 'placed', seed } as const;
      rates.push((await measureChip(hardware, flow, `lean ${nameOf(step)}`, { signal, onProgress })).megahertz);
    }
    figures[step].megahertz = rates;
  });
  const mapping = eachStep(async (step, signal) => {
    const hardware = await hardwareOf({ ...CACHES, ...STEPS[step].settings });
    const flow = { family: 'ice40', timing: 'depth', seed: 1 } as const;
    figures[step].chip = await measureChip(hardware, flow, nameOf(step), { signal, onProgress });
  });
  const tools = full ? [...placing, ...mapping] : mapping;
  const simulation: Task<void> = async (signal) => {
    const spare = slurm ? options.jobs : Math.max(jobs - tools.length, 1);
    const configurations = STEPS.map(({ settings }) => settings);
    const runs = await new Laboratory({ ...options, jobs: spare, signal }).measure(benchmarks(), configurations);
    for (const [step, each] of figures.entries()) each.cycles = runs.map((row) => row[step].cycles);
  };
  await sideBySide([...tools, simulation], { jobs, signal });
  return findingsOf(figures as Figures[]);
}

/** `figures` has an entry for each step. Savings and losses are shares of the step before, so they compound. */
export function findingsOf(figures: readonly Figures[]): Findings {
  const [bare] = figures;
  const rate = ({ megahertz }: Figures): number | null =>
    megahertz?.every((each) => each !== null) ? mean(megahertz) : null;
  const change = (title: string, before: Figures, after: Figures): Change => {
    const saving = 1 - geometricMean(after.cycles.map((cycles, i) => cycles / before.cycles[i]));
    const luts = after.chip.luts - before.chip.luts;
    const [from, to] = [rate(before), rate(after)];
    const loss = from === null || to === null ? null : 1 - to / from;
    const depth = after.chip.logicDepth - before.chip.logicDepth;
    return { title, saving, luts, share: luts / bare.chip.luts, depth, loss };
  };
  const whole = change('all', bare, figures.at(-1)!);
  const rows = [...figures.slice(1).map((after, i) => change(STEPS[i + 1].title, figures[i], after)), whole];
  const timed = bare.megahertz !== undefined;
  const price: FigureTable = {
    title: `Each unit in turn, with lazy allocation. The bare core has ${bare.chip.luts} ice40 LUTs and a logic depth of ${bare.chip.logicDepth}`,
    columns: [
      { title: 'unit' },
      ...columns('percent', 'cycles saved'),
      ...columns('count', 'LUTs added'),
      ...columns('percent', 'of the bare core'),
      ...columns('count', 'logic depth added'),
      ...(timed ? columns('percent', 'clock rate lost', 'time saved') : []),
    ],
    rows: rows.map(({ title, saving, luts, share, depth, loss }) => [
      ...[title, saving, luts, share, depth],
      ...(timed ? [loss, loss === null ? null : 1 - (1 - saving) / (1 - loss)] : []),
    ]),
  };
  const rates: FigureTable = {
    title: "MHz with the lean core in an iCE40 HX8K: nextpnr's estimate after placement",
    columns: [{ title: 'chip' }, ...columns('tenths', ...SEEDS.map((seed) => `seed ${seed}`), 'mean')],
    rows: figures.map((each, i) => [`${i > 0 ? '+ ' : ''}${STEPS[i].title}`, ...(each.megahertz ?? []), rate(each)]),
  };
  return {
    tables: timed ? [price, rates] : [price],
    claims: [
      ...rows.map(({ title, saving, share }) =>
        claim(`The share of cycles saved is above the share of LUTs added: ${title}`, saving > share),
      ),
      ...(whole.loss === null
        ? []
        : [claim('The whole saves more in cycles than it loses in clock rate', whole.saving > whole.loss)]),
    ],
  };
}
