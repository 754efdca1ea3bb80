/** Chooses where each site's objects are made, and finds the values that can then never point into the stack. */
import { formatLocation } from '../../../source/location.ts';
import { quoted } from '../../../source/source-error.ts';
import type { Origin, Plan, Verdict } from '../flow/flow.ts';
import type { EvictionReason } from '../program-info.ts';
import { stronglyConnected } from '../simplify/components.ts';
import { evictedWords, type Feedback } from './feedback.ts';
import type { Escape, Site } from './pointers.ts';
import { Tracer, type Survey } from './tracer.ts';

/** An eviction costs about as much as eight objects on the stack save. */
const MOST_EVICTED = 1 / 8;

const FATES: Readonly<Record<EvictionReason, string>> = {
  store: 'stored',
  return: 'returned',
  'tail call': 'passed on by a tail call',
  capture: 'taken by a continuation',
  overflow: 'spilled',
};

const inHeap = (why: string): Verdict => ({ onStack: false, why });
const onStack = (why: string): Verdict => ({ onStack: true, why });

export function makePlan(survey: Survey, feedback?: Feedback): Plan {
  const usual = new Tracer(survey, 'usual');
  const finalCalls = findFinalCalls(usual);
  const chosen = place(usual, ({ call }) => finalCalls.has(call!), feedback);
  const keptFrames = new Set<Origin>();
  for (const [site, verdict] of chosen) {
    for (const { call } of verdict.onStack ? site.escapes : []) if (finalCalls.has(call!)) keptFrames.add(call!);
  }

  const all = new Tracer(survey, 'all');
  const verdicts = new Map<Origin, Verdict>();
  const stackSites = new Set<Site | undefined>();
  for (const [origin, site] of all.sites) {
    const verdict = chosen.get(usual.sites.get(origin)!) ?? inHeap('it is made on a rare path');
    verdicts.set(origin, verdict);
    if (verdict.onStack) stackSites.add(site);
  }
  const offStack = new Map<Origin, boolean>();
  for (const [{ origin }, { items }] of all.values) {
    if (origin && offStack.get(origin) !== false)
      offStack.set(origin, ![...items].some(({ site }) => stackSites.has(site)));
  }
  return { verdicts, offStack, keptFrames, keepsResults: all.hasContcall };
}

/** The tail calls that no chain of tail calls leads back from. Frames that these keep cannot pile up. */
function findFinalCalls({ bodies, tailCalls }: Tracer): Set<Origin> {
  const numbers = new Map(bodies.map((body, i) => [body, i]));
  const groups = stronglyConnected(bodies.map(({ successors }) => [...successors].map((body) => numbers.get(body)!)));
  const groupOf = new Map(groups.flatMap((group) => group.map((i) => [bodies[i], group] as const)));
  const final = [...tailCalls].filter(([, { caller, callee }]) => groupOf.get(caller) !== groupOf.get(callee));
  return new Set(final.map(([call]) => call));
}

/** What the program asks for comes first, then what a run has shown, and then what the analysis expects. */
function place({ sites, kept }: Tracer, canKeep: (escape: Escape) => boolean, feedback?: Feedback): Map<Site, Verdict> {
  const verdicts = new Map<Site, Verdict>();
  for (const site of sites.values()) {
    const verdict = kept.items.has(site.young)
      ? onStack('`dlet` or `contcall` may keep it there')
      : (observed(site, canKeep, feedback) ?? expected(site, canKeep));
    if (verdict) verdicts.set(site, verdict);
  }
  for (const [holder, verdict] of verdicts) {
    if (verdict.onStack) continue;
    const made = holder.at ? `at ${formatLocation(holder.at)}` : 'by the library';
    const part = inHeap(`it may be part of an object made ${made}`);
    for (const { site } of holder.contents.items) {
      if (site && !verdicts.has(site)) verdicts.set(site, site.at === holder.at ? verdict : part);
    }
  }
  for (const site of sites.values()) {
    const [call] = site.escapes;
    const why = call ? `the tail call ${where(call)} keeps the frame for it` : 'no usual path lets it escape';
    if (!verdicts.has(site)) verdicts.set(site, onStack(why));
  }
  return verdicts;
}

function observed(site: Site, canKeep: (escape: Escape) => boolean, feedback?: Feedback): Verdict | undefined {
  const seen = site.at && feedback?.(site.at, site.tag);
  if (!seen) return undefined;
  // The run may have lacked the frames that will now be kept, and then it shows nothing of what follows those calls.
  const isPassed = [...site.escapes].some(canKeep);
  const share = evictedWords(seen) / seen.words;
  const passed = seen.evictedBy['tail call'] / seen.words;
  if (isPassed && share > MOST_EVICTED && share - passed <= MOST_EVICTED) return undefined;
  return { onStack: share <= MOST_EVICTED, why: `the feedback has ${Math.round(100 * share)}% of it evicted` };
}

function expected({ escapes }: Site, canKeep: (escape: Escape) => boolean): Verdict | undefined {
  const certain = [...escapes].filter((escape) => !canKeep(escape));
  const escape = certain.find(({ at }) => at) ?? certain.at(0);
  return escape && inHeap(`it may be ${FATES[escape.reason]} ${where(escape)}`);
}

function where({ at, clause: { procedure } }: Escape): string {
  if (at) return `at ${formatLocation(at)}`;
  return procedure.name === undefined ? 'in the library' : `in ${quoted(procedure.name)}`;
}
