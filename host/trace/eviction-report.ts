/** For each source line: the words that it allocated, how many of them were evicted, and what evicted them. */
import { AllocationTracker, type Site } from '../../emulator/observers/allocation-tracker.ts';
import { locate } from '../assembler/line-table.ts';
import { EVICTION_REASONS, type EvictionReason, type ProgramInfo } from '../scheme/compiler/program-info.ts';
import type { CodeMap } from '../program/code-map.ts';
import { sum } from '../run/statistics.ts';
import { formatCount, textTable } from '../output/text-table.ts';

export interface EvictionLine {
  /** `file:line`, or in brackets the name of a procedure of the runtime that no line has called. */
  readonly place: string;
  /** Empty for the runtime. */
  readonly text: string;
  readonly allocatedWords: number;
  readonly evictedWords: number;
  readonly evictedBy: Readonly<Record<EvictionReason, number>>;
  /** The same words, by the place of the code that evicted them. The most come first. */
  readonly evictedAt: readonly { readonly place: string; readonly words: number }[];
}

export function trackAllocations({ allocations, evictions, target, lines }: ProgramInfo): AllocationTracker {
  return new AllocationTracker({
    allocations,
    handlerCalls: evictions.map(({ address }) => address),
    stackBytes: target.stackCache,
    isUsers: (pc) => locate(lines, pc) !== undefined,
  });
}

/** The lines that allocated anything, those with the most evicted first. */
export function evictionReport(code: CodeMap, sites: ReadonlyMap<number, Site>): EvictionLine[] {
  const reasons = new Map(code.program.info!.evictions.map(({ address, reason }) => [address, reason]));
  const placeOf = (address: number): string => {
    const at = code.lineAt(address);
    return at ? `${at.file}:${at.line}` : `(${code.procedureAt(address)?.name ?? 'runtime'})`;
  };

  const byPlace = new Map<string, { text: string; group: Site[] }>();
  for (const [origin, site] of [...sites].sort(([a], [b]) => a - b)) {
    const place = placeOf(origin);
    if (!byPlace.has(place)) byPlace.set(place, { text: code.lineAt(origin)?.text ?? '', group: [] });
    byPlace.get(place)!.group.push(site);
  }
  const lines = [...byPlace].map(([place, { text, group }]) => {
    const evictedBy = Object.fromEntries(EVICTION_REASONS.map((why) => [why, 0])) as Record<EvictionReason, number>;
    for (const [address, words] of group.flatMap((site) => [...site.evictedBy])) {
      // Any instruction that lowers r1 can overflow, so those are the only ones that the compiler need not list.
      evictedBy[reasons.get(address) ?? 'overflow'] += words;
    }
    const evictedAt = new Map<string, number>();
    for (const [origin, words] of group.flatMap((site) => [...site.evictedAt])) {
      evictedAt.set(placeOf(origin), (evictedAt.get(placeOf(origin)) ?? 0) + words);
    }
    return {
      place,
      text,
      allocatedWords: sum(group.map(({ words }) => words)),
      evictedWords: sum(Object.values(evictedBy)),
      evictedBy,
      evictedAt: [...evictedAt].map(([place, words]) => ({ place, words })).sort((a, b) => b.words - a.words),
    };
  });
  return lines.sort((a, b) => b.evictedWords - a.evictedWords || b.allocatedWords - a.allocatedWords);
}

const LONGEST_TEXT = 60;

export function formatEvictionReport(lines: readonly EvictionLine[]): string {
  if (lines.length === 0) return 'The program allocated nothing.\n';
  return textTable({
    columns: [
      { title: 'allocated at' },
      ...['words', 'evicted', ...EVICTION_REASONS].map((title) => ({ title, numeric: true })),
      { title: 'mostly at' },
      { title: 'source' },
    ],
    rows: lines.map(({ place, text, allocatedWords, evictedWords, evictedBy, evictedAt }) => [
      place,
      ...[allocatedWords, evictedWords, ...EVICTION_REASONS.map((reason) => evictedBy[reason])].map(formatCount),
      evictedAt.at(0)?.place ?? '',
      text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 3)}...` : text,
    ]),
  });
}
