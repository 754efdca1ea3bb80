/** The answer's figures as a table, as sentences and as a chart. */
import type { TopLevelSpec } from 'vega-lite';
import { render } from '../../compare/report/charts.ts';
import { describeSettings } from '../../options/variations.ts';
import type { ChipTiming } from '../../hardware/time-chips.ts';
import type { Settings } from '../../options/table.ts';
import { clockOf, interval, quotient, valueOf, withinNoise, type Estimate, type Interval } from '../estimates.ts';
import { columns, type Cell, type Findings } from '../study.ts';

/** One level, on one group of programs. */
export interface Entrant {
  readonly name: string;
  readonly candidate: Settings;
  /** Over those of the first entrant, which is software. */
  readonly cycles: Estimate;
  readonly chip?: Pick<ChipTiming, 'luts' | 'megahertz'>;
}

export interface Contest {
  readonly title: string;
  /** The programs, as a sentence names them. */
  readonly phrase: string;
  readonly entrants: readonly Entrant[];
}

/** Each is over software's, and null where a chip was not timed. */
interface Ratios {
  readonly cycles: Interval;
  readonly clock: Interval | null;
  readonly time: Interval | null;
  readonly luts: number | null;
}

function ratiosOf({ cycles, chip }: Entrant, software: Entrant): Ratios {
  const [own, base] = [clockOf(chip), clockOf(software.chip)];
  const clock = own && base && quotient(own, base);
  return {
    cycles: interval(cycles),
    clock: clock && interval(clock),
    time: clock && interval(quotient(cycles, clock)),
    luts: chip && software.chip ? chip.luts / software.chip.luts : null,
  };
}

function rowsOf({ title, entrants }: Contest, timed: boolean): Cell[][] {
  return entrants.map((entrant, i) => {
    const { name, candidate, chip } = entrant;
    const ratios = i > 0 ? ratiosOf(entrant, entrants[0]) : undefined;
    const rate = clockOf(chip);
    const ofChip = [ratios?.clock, ratios?.time, ratios?.luts, rate && valueOf(rate), chip?.luts];
    const figures = [ratios?.cycles, ...(timed ? ofChip : [])].map((figure) => figure ?? null);
    return [`${title}: ${name}`, describeSettings(candidate), ...figures];
  });
}

function percent(ratio: number): string {
  const size = 100 * Math.abs(ratio - 1);
  return `${size.toFixed(size < 10 ? 1 : 0)}%`;
}

function inWords(ratio: Interval, noun: string, less: string): string {
  if (withinNoise(ratio)) return `the same ${noun} within noise`;
  return `${percent(ratio.value)} ${ratio.value < 1 ? less : 'more'} ${noun}`;
}

/** Of the best hardware: that which takes the least time, or if that is not known the fewest cycles. */
function sentence({ phrase, entrants: [software, ...hardware] }: Contest): string {
  const all = hardware.map((entrant) => ({ name: entrant.name, ...ratiosOf(entrant, software) }));
  const measure = all.every(({ time }) => time) ? 'time' : 'cycles';
  const [{ name, cycles, time, luts }] = all.toSorted((a, b) => a[measure]!.value - b[measure]!.value);
  const takes = [inWords(cycles, 'cycles', 'fewer'), ...(time ? [inWords(time, 'time', 'less')] : [])].join(' and ');
  const price = luts === null ? '' : `, for ${percent(luts)} ${luts < 1 ? 'fewer' : 'more'} LUTs`;
  return `On ${phrase}, against the best software, the best hardware (${name}) takes ${takes}${price}.`;
}

function chartOf(contests: readonly Contest[]): TopLevelSpec {
  const values = contests.flatMap(({ phrase, entrants: [software, ...hardware] }, position) =>
    hardware.flatMap((entrant) => {
      const ratios = ratiosOf(entrant, software);
      const area = ratios.luts === null ? '' : `, ${ratios.luts.toFixed(2)}× the LUTs`;
      const labels = { position, group: `On ${phrase}`, level: `${entrant.name}${area}` };
      return (['cycles', 'time'] as const).flatMap((measure) => {
        const ratio = ratios[measure];
        return ratio ? { ...labels, measure, value: ratio.value - 1, low: ratio.low - 1, high: ratio.high - 1 } : [];
      });
    }),
  );
  const levels = [...new Set(values.map(({ level }) => level))];
  const axis = { format: '+.0%', tickCount: 5, title: 'against the best software, with 95% intervals; left is better' };
  const scale = { domain: ['cycles', 'time'], range: ['#6f9bc4', '#e07020'] };
  return {
    data: { values },
    facet: {
      row: {
        field: 'group',
        sort: { field: 'position', op: 'min' },
        header: { labelOrient: 'top', labelAnchor: 'start' },
      },
    },
    spacing: 6,
    spec: {
      width: 480,
      height: { step: 11 },
      encoding: {
        y: { field: 'level', type: 'nominal', scale: { domain: levels }, title: null },
        yOffset: { field: 'measure', type: 'nominal', scale: { domain: scale.domain } },
      },
      layer: [
        {
          mark: 'bar',
          encoding: {
            x: { field: 'value', type: 'quantitative', axis },
            color: { field: 'measure', scale, title: null },
          },
        },
        { mark: 'rule', encoding: { x: { field: 'low', type: 'quantitative' }, x2: { field: 'high' } } },
      ],
    },
  };
}

export async function verdict(contests: readonly Contest[], notes: readonly string[]): Promise<Findings> {
  const timed = contests.some(({ entrants }) => entrants[0].chip);
  const ofChip = [
    ...columns('change', 'clock', 'time', 'area'),
    ...columns('tenths', 'MHz'),
    ...columns('count', 'LUTs'),
  ];
  const title = 'Each level of hardware against the best software';
  return {
    summary: contests.map(sentence),
    tables: [
      {
        title: `${title}: geometric means, with 95% intervals`,
        columns: [
          { title: 'programs: level' },
          { title: 'best with' },
          ...columns('change', 'cycles'),
          ...(timed ? ofChip : []),
        ],
        rows: contests.flatMap((contest) => rowsOf(contest, timed)),
      },
    ],
    claims: [],
    notes,
    chart: { title, svg: await render(chartOf(contests)) },
  };
}
