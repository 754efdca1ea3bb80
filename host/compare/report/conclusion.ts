/** What a comparison comes to, in sentences. */
import { isDeepStrictEqual } from 'node:util';
import { inWords } from '../../output/text-table.ts';
import { CAUSES, sum } from '../../run/statistics.ts';
import { clockRate } from '../clock.ts';
import { geometricMean, type Comparison, type ComparisonRow } from '../comparison.ts';
import { describeSettings } from '../../options/variations.ts';

type Mean = Comparison['means'][number];

/** One program, in the baseline and in the configuration that is spoken of. */
type Pair = readonly [base: ComparisonRow, other: ComparisonRow];

/** Beyond this many configurations beside the baseline, only the best and the worst are spoken of. */
const MOST_CONCLUSIONS = 3;

/** A paragraph for each configuration, against the baseline. */
export function conclusions(comparison: Comparison): string[] {
  const others = comparison.means.filter(({ varied }) => !isDeepStrictEqual(varied, comparison.baseline));
  if (others.length === 0) return ['No program has sound figures in both the baseline and another configuration.'];
  if (others.length <= MOST_CONCLUSIONS) return others.map((mean) => conclusion(comparison, mean));
  const cost = others.every(({ timeRatio }) => timeRatio) ? 'timeRatio' : 'ratio';
  const ranked = others.toSorted((a, b) => a[cost]! - b[cost]!);
  return [
    `The best of ${others.length} configurations beside the baseline: ${conclusion(comparison, ranked[0])}`,
    `The worst: ${conclusion(comparison, ranked.at(-1)!)}`,
  ];
}

export function soundness({ rows, sound }: Comparison): string {
  if (!sound) return 'Some runs failed or printed different output. They are marked, and left out of the means.';
  return rows.some(({ state }) => state === 'differs')
    ? 'Some runs printed different output, which was accepted. They are marked, and counted in the means.'
    : 'Each program printed the same in every configuration that can run.';
}

function conclusion({ rows, baseline, metric, meanOver, programs }: Comparison, mean: Mean): string {
  const [bases, others] = [baseline, mean.varied].map((settings) =>
    rows.filter(({ varied }) => isDeepStrictEqual(varied, settings)),
  );
  const pairs = bases
    .map((base, i): Pair => [base, others[i]])
    .filter(([{ program }, other]) => other?.ratio && meanOver.includes(program));
  const share = meanOver.length < programs.length ? ` of the ${programs.length}` : '';
  const scope = pairs.length === 1 ? `on ${meanOver[0]}` : `in the geometric mean of ${pairs.length}${share} programs`;
  const claim = `takes ${change(mean.ratio, 'fewer')} ${metric} ${isNone(mean.ratio) ? 'as' : 'than'}`;
  return [
    `${describeSettings(mean.varied)} ${claim} ${describeSettings(baseline)}, ${scope}.`,
    mean.timeRatio && time(mean, pairs),
    pairs.length > 1 && spread(pairs, metric),
    metric === 'cycles' && chiefCause(pairs),
  ]
    .filter(Boolean)
    .join(' ');
}

const percentage = (share: number): string => `${Math.abs(100 * share).toFixed(1)}%`;
const isNone = (ratio: number): boolean => percentage(ratio - 1) === '0.0%';

function change(ratio: number, less: 'fewer' | 'less'): string {
  return isNone(ratio) ? 'the same' : `${percentage(ratio - 1)} ${ratio > 1 ? 'more' : less}`;
}

function spread(pairs: readonly Pair[], metric: string): string {
  const ranked = pairs.map(([, other]) => other).sort((a, b) => a.ratio! - b.ratio!);
  const [best, worst] = [ranked[0], ranked.at(-1)!].map(({ ratio, program }) => `${ratio!.toFixed(3)} on ${program}`);
  return `The ratio of ${metric} runs from ${best} to ${worst}.`;
}

/** Each program weighs the same, as it does in the mean. */
function chiefCause(pairs: readonly Pair[]): string | undefined {
  const growths = CAUSES.map((cause) => {
    const of = ({ statistics }: ComparisonRow): number => statistics!.cyclesBy[cause] ?? 0;
    const growth = sum(pairs.map(([base, other]) => (of(other) - of(base)) / base.statistics!.cycles!)) / pairs.length;
    return { cause, growth };
  });
  const { cause, growth } = growths.reduce((a, b) => (Math.abs(b.growth) > Math.abs(a.growth) ? b : a));
  if (isNone(1 + growth)) return undefined;
  const verb = growth > 0 ? 'grows' : 'shrinks';
  return `The cause that changes most is “${inWords(cause)}”, which ${verb} by ${percentage(growth)} of the baseline's cycles.`;
}

/** A difference that some choice of the placer's seeds would reverse is no difference. */
function time({ ratio, timeRatio }: Mean, pairs: readonly Pair[]): string {
  if (pairs.every(([base, other]) => isDeepStrictEqual(base.chip, other.chip))) {
    return 'The chip is the same, so time goes as cycles do.';
  }
  const rates = pairs.map((pair) => pair.map(({ chip }) => clockRate(chip!)!));
  const least = ratio * geometricMean(rates.map(([base, other]) => base.slowest / other.fastest));
  const most = ratio * geometricMean(rates.map(([base, other]) => base.fastest / other.slowest));
  const area = geometricMean(pairs.map(([base, other]) => other.chip!.luts / base.chip!.luts));
  const verdict =
    least <= 1 && most >= 1
      ? "the difference in time is within the placer's noise"
      : `it takes ${change(timeRatio!, 'less')} time`;
  return `With each chip at its own clock rate ${verdict}, and it has ${change(area, 'fewer')} LUTs.`;
}
