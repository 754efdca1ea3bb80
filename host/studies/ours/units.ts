import { geometricMean } from '../../compare/comparison.ts';
import { synth, type SynthesisRow } from '../../hardware/synth.ts';
import type { Units } from '../../../hdl/architecture/units.ts';
import type { Settings } from '../../run/options/table.ts';
import type { Laboratory } from '../laboratory.ts';
import { benchmarks } from '../programs.ts';
import { claim, columns, type Findings } from '../study.ts';

/** Each step keeps those before it. No program can use the TRO check without forwarding. */
const STEPS: readonly { title: string; units: readonly (keyof Units)[]; settings: Settings }[] = [
  {
    title: 'stack limit',
    units: ['stackLimit'],
    settings: { checks: 'software', overflow: 'hardware', handlers: 'software' },
  },
  {
    title: 'TRO check and forwarding',
    units: ['tro', 'forwarding'],
    settings: { underflow: 'software', handlers: 'software' },
  },
  { title: 'underflow', units: ['underflow'], settings: { handlers: 'software' } },
  { title: 'sequencer', units: ['sequencer'], settings: { handlers: 'microcode' } },
];

/** Caches that are small enough for an iCE40 HX8K. */
const CHIP = { stackCache: 2 ** 11, icache: 2 ** 11, icacheWays: 1, dcache: 2 ** 11, dcacheWays: 1 } as const;

export async function units(laboratory: Laboratory): Promise<Findings> {
  const { signal, onStep } = laboratory.options;
  const { rows: chips, family } = await synth({
    ...CHIP,
    timing: laboratory.full ? 'clock' : 'depth',
    signal,
    onProgress: onStep,
  });
  const runs = await laboratory.measure(benchmarks(), [
    { checks: 'software' },
    ...STEPS.map(({ settings }) => settings),
  ]);
  const saved = (from: number, to: number): number =>
    1 - geometricMean(runs.map((row) => row[to].cycles / row[from].cycles));

  /** What a figure gains from the chips before those that first have these units. */
  const added = (some: readonly (keyof Units)[], figure: (chip: SynthesisRow) => number | null): number | null =>
    some.reduce<number | null>((total, unit) => {
      const first = chips.findIndex((chip) => chip.units[unit]);
      const [before, after] = [figure(chips[first - 1]), figure(chips[first])];
      return total === null || before === null || after === null ? null : total + after - before;
    }, 0);
  const [bare] = chips;
  const rows = [
    ...STEPS.map(({ title, units }, i) => ({ title, units, saving: saved(i, i + 1) })),
    { title: 'all', units: STEPS.flatMap(({ units }) => units), saving: saved(0, STEPS.length) },
  ].map(({ title, units, saving }) => ({
    title,
    saving,
    luts: added(units, ({ luts }) => luts)!,
    depth: added(units, ({ logicDepth }) => logicDepth),
    clock: added(units, ({ megahertz }) => (megahertz && bare.megahertz ? -megahertz / bare.megahertz : null)),
  }));
  const whole = rows.at(-1)!;
  const routed = bare.megahertz !== null;
  return {
    tables: [
      {
        title: `Each unit in turn, with lazy allocation. The bare core has ${bare.luts} ${family} LUTs and a logic depth of ${bare.logicDepth}`,
        columns: [
          { title: 'unit' },
          ...columns('percent', 'cycles saved'),
          ...columns('count', 'LUTs added'),
          ...columns('percent', 'of the bare core'),
          ...columns('count', 'logic depth added'),
          ...(routed ? columns('percent', 'clock rate lost') : []),
        ],
        rows: rows.map(({ title, saving, luts, depth, clock }) => [
          title,
          saving,
          luts,
          luts / bare.luts,
          depth,
          clock,
        ]),
      },
    ],
    claims: [
      ...rows.map(({ title, saving, luts }) =>
        claim(`The share of cycles saved is above the share of LUTs added: ${title}`, saving > luts / bare.luts),
      ),
      ...(whole.clock === null
        ? []
        : [claim('The whole saves more in cycles than it loses in clock rate', whole.saving > whole.clock)]),
    ],
  };
}
