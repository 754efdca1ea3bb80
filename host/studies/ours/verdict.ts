/** The answer's figures as a table and as sentences. */
import { describeSettings } from '../../options/variations.ts';
import type { ChipTiming } from '../../hardware/time-chips.ts';
import type { Settings } from '../../options/table.ts';
import { clockOf, interval, quotient, valueOf, withinNoise, type Estimate, type Interval } from '../estimates.ts';
import { columns, type Cell, type Findings } from '../study.ts';
import { drawAnswer } from './answer-chart.ts';
import type { Contender } from './contenders.ts';

/** One level, on one group of programs. */
export interface Entrant extends Pick<Contender, 'name' | 'adds' | 'isStep'> {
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
  const all = hardware
    .filter(({ isStep }) => !isStep)
    .map((entrant) => ({ name: entrant.name, ...ratiosOf(entrant, software) }));
  const measure = all.every(({ time }) => time) ? 'time' : 'cycles';
  const [{ name, cycles, time, luts }] = all.toSorted((a, b) => a[measure]!.value - b[measure]!.value);
  const takes = [inWords(cycles, 'cycles', 'fewer'), ...(time ? [inWords(time, 'time', 'less')] : [])].join(' and ');
  const price = luts === null ? '' : `, for ${percent(luts)} ${luts < 1 ? 'fewer' : 'more'} LUTs`;
  return `On ${phrase}, against the best software, the best hardware (${name}) takes ${takes}${price}.`;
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
    chart: await drawAnswer(
      contests.flatMap(({ phrase, entrants }) =>
        entrants.map((entrant) => ({ group: `On ${phrase}`, ...entrant, ...ratiosOf(entrant, entrants[0]) })),
      ),
    ),
  };
}
