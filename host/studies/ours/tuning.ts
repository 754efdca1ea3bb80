/** What each setting of `--preset tuned-software` is worth, and what its hardware costs. */
import { geometricMean } from '../../compare/comparison.ts';
import { TUNED_MACHINE } from '../../options/presets.ts';
import type { Settings } from '../../options/table.ts';
import { describeSettings } from '../../options/variations.ts';
import { clockOf, interval, quotient, valueOf } from '../estimates.ts';
import { averages } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { PLAIN_SOFTWARE } from '../levels.ts';
import { KINDS } from '../programs.ts';
import { groups } from '../sets.ts';
import { columns, type Cell, type Findings } from '../study.ts';
import { timedChips } from './chips.ts';

/** Of nextpnr's placer, unless the study is full. Each chip and seed takes minutes. */
const SEEDS = [1, 2];

const ADDED = Object.entries(TUNED_MACHINE);

/** Each keeps the settings of those before it. */
const STEPS: readonly { title: string; settings: Settings }[] = [
  { title: 'plain software', settings: PLAIN_SOFTWARE },
  ...ADDED.map((setting, i) => ({
    title: `+ ${describeSettings(Object.fromEntries([setting]))}`,
    settings: { ...PLAIN_SOFTWARE, ...Object.fromEntries(ADDED.slice(0, i + 1)) },
  })),
];

export async function tuning(laboratory: Laboratory): Promise<Findings> {
  const { members, notes } = groups(laboratory);
  const programs = members.slice(0, KINDS.length).flatMap((group) => group.programs);
  const runs = await laboratory.measure(
    programs,
    STEPS.map(({ settings }) => settings),
  );
  const ratios = runs.map((row) => row.map(({ cycles }) => cycles / row[0].cycles));
  const means = averages(ratios, geometricMean);
  const { timings, note } = await timedChips(laboratory, STEPS, laboratory.full ? undefined : SEEDS);
  const price = (step: number): Cell[] => {
    if (!timings) return [];
    const [own, before] = [clockOf(timings[step]), clockOf(timings[step - 1])];
    return [timings[step].luts, own && valueOf(own), own && before && interval(quotient(own, before))];
  };
  const ofChip = [
    ...columns('count', 'LUTs'),
    ...columns('tenths', 'MHz'),
    ...columns('change', 'clock, against the step before'),
  ];
  return {
    tables: [
      {
        title: `Each setting in turn: geometric means over ${programs.length === 1 ? 'one program' : `${programs.length} programs`}`,
        columns: [
          { title: 'step' },
          ...columns('change', 'cycles, against the step before', 'against the first'),
          ...(timings ? ofChip : []),
        ],
        rows: STEPS.map(({ title }, i) => [
          title,
          ...(i > 0 ? [means[i] / means[i - 1], means[i]] : [null, null]),
          ...price(i),
        ]),
      },
      {
        title: "Each program's cycles in plain software, and the steps over that",
        columns: [
          { title: 'program' },
          ...columns('count', STEPS[0].title),
          ...columns('hundredths', ...STEPS.slice(1).map(({ title }) => title)),
        ],
        rows: programs.map(({ name }, i) => [name, runs[i][0].cycles, ...ratios[i].slice(1)]),
      },
    ],
    claims: [],
    notes: [note, ...notes],
  };
}
