/**
 * For each source line: the words that it allocated, how many of them were evicted, and what evicted them. That is a
 * table for the user, or a file of feedback for the compiler.
 */
import { AllocationTracker, type Site, type StackSite } from '../../emulator/observers/allocation-tracker.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { locate } from '../assembler/line-table.ts';
import { encodeFeedback } from '../scheme/compiler/escape/feedback.ts';
import { EVICTION_REASONS, type EvictionReason, type ProgramInfo } from '../scheme/compiler/program-info.ts';
import type { CodeMap } from '../program/code-map.ts';
import { placementOf } from '../scheme/compiler/target.ts';
import type { Instrument } from '../run/instruments.ts';
import { writeOutput } from '../output/files.ts';
import { sum } from '../run/statistics.ts';
import { formatLocation, type Location } from '../source/location.ts';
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

/** Gives the words that were evicted from a group of sites, by reason. */
function tallier({ evictions }: ProgramInfo): (group: readonly Pick<Site, 'evictedBy'>[]) => EvictionLine['evictedBy'] {
  const reasons = new Map(evictions.map(({ address, reason }) => [address, reason]));
  return (group) => {
    const evictedBy = Object.fromEntries(EVICTION_REASONS.map((why) => [why, 0])) as Record<EvictionReason, number>;
    for (const [address, words] of group.flatMap((site) => [...site.evictedBy])) {
      // Any instruction that lowers r1 can overflow, so those are the only ones that the compiler need not list.
      evictedBy[reasons.get(address) ?? 'overflow'] += words;
    }
    return evictedBy;
  };
}

/** Writes the file for `--feedback` when the run ends. */
export function feedbackSaver(path: string, info: ProgramInfo): Instrument<object> {
  if (placementOf(info.target) !== 'frame') {
    throw new UserError('--save-feedback needs objects in frames, so --alloc lazy and --strategy incremental');
  }
  const observer = trackAllocations(info);
  const findings = (): object => {
    writeOutput(path, feedbackOf(info, observer.stackSites));
    return {};
  };
  return { observer, outputs: [path], attach: () => ({ close() {}, findings }) };
}

/** It leaves out the library's own objects, which have no place in the source. */
function feedbackOf(info: ProgramInfo, sites: ReadonlyMap<number, StackSite>): string {
  const groups = new Map<string, { at: Location; group: StackSite[] }>();
  for (const [address, site] of [...sites].sort(([a], [b]) => a - b)) {
    const at = locate(info.lines, address);
    if (!at) continue;
    const key = `${site.tag} ${formatLocation(at)}`;
    if (!groups.get(key)?.group.push(site)) groups.set(key, { at, group: [site] });
  }
  const tally = tallier(info);
  const observations = [...groups.values()].map(({ at, group }) => {
    return { at, tag: group[0].tag, words: sum(group.map(({ words }) => words)), evictedBy: tally(group) };
  });
  return encodeFeedback(info.sources, observations);
}

/** The lines that allocated anything, those with the most evicted first. */
export function evictionReport(code: CodeMap, sites: ReadonlyMap<number, Site>): EvictionLine[] {
  const tally = tallier(code.program.info!);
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
    const evictedBy = tally(group);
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
