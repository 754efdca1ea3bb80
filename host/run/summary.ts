import { CAUSES, COUNTED_TRAPS, type Statistics } from './statistics.ts';
import { formatCount, inWords, textRows } from '../output/text-table.ts';

/** A few lines for a person. */
export function formatSummary(statistics: Statistics): string {
  const { cycles, instructions, cyclesBy, traps, heapWords, evictedWords, collections, wholeRun } = statistics;
  const rows: string[][] = [];
  if (statistics.measured === 'region') {
    const whole = formatCount(wholeRun.cycles ?? wholeRun.instructions);
    rows.push([
      'measured',
      `the marked region, of ${whole} ${wholeRun.cycles === null ? 'instructions' : 'cycles'} in all`,
    ]);
  }
  if (statistics.fastForwarded) {
    const skipped = formatCount(statistics.fastForwarded.instructions);
    rows.push(['fast-forwarded', `${skipped} instructions, so the caches started cold`]);
  }
  if (cycles !== null) {
    const shares = CAUSES.map((cause) => [inWords(cause), cyclesBy[cause] ?? 0] as const)
      .filter(([, count]) => count > 0)
      .sort(([, a], [, b]) => b - a)
      .map(([name, count]) => `${name} ${percentage(count / cycles)}`);
    rows.push(['cycles', formatCount(cycles)], ['by cause', shares.join(', ')]);
  }
  const pace = cycles !== null && instructions > 0 ? `, at ${(cycles / instructions).toFixed(2)} cycles each` : '';
  rows.push(
    ['instructions', formatCount(instructions) + pace],
    ['traps', COUNTED_TRAPS.map((trap) => `${formatCount(traps[trap])} ${trap}`).join(', ')],
    ['heap words', `${formatCount(heapWords)}, of which ${formatCount(evictedWords)} evicted`],
    ['collections', formatCount(collections)],
  );
  return textRows(rows);
}

function percentage(share: number): string {
  return share < 0.0005 ? '<0.1%' : `${(100 * share).toFixed(1)}%`;
}
