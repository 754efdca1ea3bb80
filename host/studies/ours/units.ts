/** What each unit of the coprocessor saves and costs. The cycles, the LUTs and the clock are those of one machine. */
import { measureChip, type Measurement } from '../../hardware/measure.ts';
import { hardwareOf, type HardwareOptions } from '../../hardware/options.ts';
import { sideBySide } from '../../hardware/side-by-side.ts';
import { timeChips } from '../../hardware/time-chips.ts';
import { TUNED_MACHINE } from '../../options/presets.ts';
import { checkValue } from '../../options/text.ts';
import { WORKER_COUNT } from '../../options/values.ts';
import { clockOf, interval, quotient, valueOf, type Estimate, type Interval } from '../estimates.ts';
import type { Laboratory } from '../laboratory.ts';
import { inLayouts, layoutCount, meanRatio } from '../layouts.ts';
import { above, below, claim, columns, type FigureTable, type Findings } from '../study.ts';

/** Each step keeps the units of those before it. No program can use the TRO check without forwarding. */
const STEPS = [
  { title: 'bare core', settings: { checks: 'software' } },
  { title: 'stack limit', settings: { checks: 'software', overflow: 'hardware', handlers: 'software' } },
  { title: 'underflow', settings: { tro: 'software', handlers: 'software' } },
  { title: 'TRO check and forwarding', settings: { handlers: 'software' } },
  { title: 'sequencer', settings: { handlers: 'microcode' } },
] as const satisfies readonly { title: string; settings: HardwareOptions }[];

const ALLOCATIONS = ['lazy', 'heap'] as const;

const LAYOUTS = 2;

/** The rates are by seed, if it was timed, and null where it did not fit. */
export type Chip = Pick<Measurement, 'luts' | 'logicDepth'> & { readonly megahertz?: readonly (number | null)[] };

/** The cycles at one step over those at another, for each of `ALLOCATIONS`. */
export type Cycles = (after: number, before: number) => readonly Estimate[];

/** From one step to a later one. `saving` and `share` are fractions, and the estimates are ratios. */
interface Change {
  readonly title: string;
  readonly cycles: readonly Estimate[];
  readonly saving: number;
  readonly luts: number;
  readonly share: number;
  readonly depth: number;
  readonly clock: Estimate | null;
  readonly times: readonly (Interval | null)[];
}

export async function units(laboratory: Laboratory): Promise<Findings> {
  const chips = await chipsOf(laboratory);
  const configurations = ALLOCATIONS.flatMap((alloc) =>
    STEPS.map(({ settings }) => ({ ...TUNED_MACHINE, ...settings, alloc })),
  );
  const sampled = await inLayouts(laboratory, laboratory.benchmarks, configurations, layoutCount(laboratory, LAYOUTS));
  return findingsOf(chips, (after, before) =>
    ALLOCATIONS.map((_, i) => meanRatio(sampled, i * STEPS.length + after, i * STEPS.length + before)),
  );
}

async function chipsOf({ options: { jobs, slurm, signal, onStep: onProgress }, full }: Laboratory): Promise<Chip[]> {
  if (jobs !== undefined) checkValue('jobs', WORKER_COUNT, jobs);
  // Under Slurm, `jobs` is for the cluster.
  const pool = { jobs: slurm ? undefined : jobs, signal };
  const chips = STEPS.map(({ title, settings }, i) => ({
    title: `\`${i > 0 ? '+ ' : ''}${title}\``,
    settings: { ...TUNED_MACHINE, ...settings },
  }));
  const timings = full ? await timeChips(chips, { ...pool, onProgress }) : [];
  const flow = { family: 'ecp5', timing: 'depth', seed: 1 } as const;
  const mapping = chips.map(({ title, settings }, i) => async (signal: AbortSignal): Promise<Chip> => {
    const { luts, logicDepth } = await measureChip(await hardwareOf(settings), flow, title, { signal, onProgress });
    return { luts, logicDepth, megahertz: timings[i]?.megahertz };
  });
  return sideBySide(mapping, pool);
}

/** There is a chip for each step. A unit's changes are from the step before, so they compound. */
export function findingsOf(chips: readonly Chip[], cyclesOf: Cycles): Findings {
  const [bare] = chips;
  const change = (title: string, after: number, before: number): Change => {
    const cycles = cyclesOf(after, before);
    const [to, from] = [clockOf(chips[after]), clockOf(chips[before])];
    const clock = to && from && quotient(to, from);
    const luts = chips[after].luts - chips[before].luts;
    const depth = chips[after].logicDepth - chips[before].logicDepth;
    const times = cycles.map((each) => clock && interval(quotient(each, clock)));
    return { title, cycles, saving: 1 - valueOf(cycles[0]), luts, share: luts / bare.luts, depth, clock, times };
  };
  const whole = change('all', STEPS.length - 1, 0);
  const rows = [...STEPS.slice(1).map(({ title }, i) => change(title, i + 1, i)), whole];
  const timed = bare.megahertz !== undefined;
  const price: FigureTable = {
    title: `Each unit in turn, with lazy allocation. The bare core has ${bare.luts} ECP5 LUTs and a logic depth of ${bare.logicDepth}`,
    columns: [
      { title: 'unit' },
      ...columns('percent', 'cycles saved'),
      ...columns('count', 'LUTs added'),
      ...columns('percent', 'of the bare core'),
      ...columns('count', 'logic depth added'),
    ],
    rows: rows.map(({ title, saving, luts, share, depth }) => [title, saving, luts, share, depth]),
  };
  const byAllocation = (measure: string): string[] => ALLOCATIONS.map((alloc) => `${measure}, ${alloc}`);
  const changes: FigureTable = {
    title: 'What each changes, by allocation mode: geometric means, with 95% intervals',
    columns: [
      { title: 'unit' },
      ...columns('change', ...byAllocation('cycles'), ...(timed ? ['clock', ...byAllocation('time')] : [])),
    ],
    rows: rows.map(({ title, cycles, clock, times }) => [
      title,
      ...cycles.map(interval),
      ...(timed ? [clock && interval(clock), ...times] : []),
    ]),
  };
  return {
    tables: [price, changes],
    claims: [
      ...rows.map(({ title, saving, share }) =>
        claim(`The share of cycles saved less the share of LUTs added is above 0: ${title}`, saving - share, above(0)),
      ),
      ...whole.times.flatMap((time, i) =>
        time
          ? claim(
              `With ${ALLOCATIONS[i]} allocation, the whole's time over the bare core's is under 1 at both ends of its interval`,
              [time.low, time.high],
              below(1),
            )
          : [],
      ),
    ],
  };
}
