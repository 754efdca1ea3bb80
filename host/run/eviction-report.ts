/** For each source line: the words that it allocated, how many of them were evicted, and what evicted them. */
import { AllocationTracker, type Site } from '../../emulator/checks/allocation-tracker.ts';
import { locate } from '../assembler/line-table.ts';
import { EVICTION_REASONS, type EvictionReason, type ProgramInfo } from '../scheme/program-info.ts';
import { Sources } from '../source/sources.ts';
import { procedureAt } from './places.ts';
import type { ExecutableProgram } from './program.ts';
import { formatCount, textTable } from './text-table.ts';

export interface EvictionLine {
  /** `file:line`, or the name of a library procedure. */
  readonly place: string;
  /** Empty for library code. */
  readonly text: string;
  readonly allocatedWords: number;
  readonly evictedWords: number;
  readonly evictedBy: Readonly<Record<EvictionReason, number>>;
  /** The same words, by the place of the code that evicted them. The most come first. */
  readonly evictedAt: readonly { readonly place: string; readonly words: number }[];
}

export function trackAllocations({ allocations, evictions, target }: ProgramInfo): AllocationTracker {
  return new AllocationTracker(
    allocations,
    evictions.map(({ address }) => address),
    target.stackCache,
  );
}

/** The lines that allocated anything, those with the most evicted first. */
export function evictionReport(program: ExecutableProgram, sites: readonly Site[]): EvictionLine[] {
  const info = program.info!;
  const reasons = new Map(info.evictions.map(({ address, reason }) => [address, reason]));
  const sources = new Sources();
  for (const [file, text] of info.sources) sources.load({ file, text });
  const placeOf = (address: number): string => {
    const location = locate(info.lines, address);
    return location ? `${location.file}:${location.line}` : `(${procedureAt(program, address) ?? 'runtime'})`;
  };

  const byPlace = new Map<string, Site[]>();
  for (const site of sites.filter(({ words }) => words > 0)) {
    const place = placeOf(site.address);
    byPlace.set(place, [...(byPlace.get(place) ?? []), site]);
  }
  const lines = [...byPlace].map(([place, group]) => {
    const evictedBy = Object.fromEntries(EVICTION_REASONS.map((why) => [why, 0])) as Record<EvictionReason, number>;
    const evictedAt = new Map<string, number>();
    let evictedWords = 0;
    for (const [address, words] of group.flatMap((site) => [...site.evictedAt])) {
      // Any instruction that lowers r1 can overflow, so those are the only ones that the compiler need not list.
      evictedBy[reasons.get(address) ?? 'overflow'] += words;
      evictedAt.set(placeOf(address), (evictedAt.get(placeOf(address)) ?? 0) + words);
      evictedWords += words;
    }
    const location = locate(info.lines, group[0].address);
    return {
      place,
      text: (location && sources.line(location)?.trim()) ?? '',
      allocatedWords: group.reduce((total, { words }) => total + words, 0),
      evictedWords,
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
