import { expect } from 'vitest';
import {
  formatProfile,
  type ProfileLine,
  type RunOptions,
  type Statistics,
  type TrapEvent,
} from '../../../host/index.ts';
import { CAUSES, sum } from '../../../host/run/statistics.ts';
import { EVENTS } from '../../../host/options/triggers.ts';
import { scratch } from '../scratch.ts';
import { EVERY_EVENT, readTrapLog, SMALL, trace } from './programs.ts';

/** The trap log and the profile follow signals on the host, and the statistics come from the monitor's own counters. */
export function expectAgreement(statistics: Statistics, log: readonly TrapEvent[], profile: readonly ProfileLine[]) {
  for (const cause of CAUSES) {
    expect(sum(profile.map(({ cyclesBy }) => cyclesBy[cause])), cause).toBe(statistics.cyclesBy[cause]);
  }
  for (const name of EVENTS) {
    const events = log.filter(({ event }) => event === name);
    expect(events.map(({ number }) => number)).toEqual(
      Array.from({ length: statistics.entries[name] }, (_, i) => i + 1),
    );
    expect(sum(events.map(({ cycles }) => cycles)), name).toBeLessThanOrEqual(statistics.cyclesBy[name]!);
    if (name === 'eviction' || name === 'overflow' || name === 'capture') {
      expect(sum(events.map(({ words }) => words)), name).toBe(statistics.heapWordsBy[name]);
    }
  }
}

const VECTOR = '"s" sym #\\a #t)';

/** The events that the source of `EVERY_EVENT` calls for, whatever handles them. */
export async function expectEveryEvent(options: RunOptions) {
  const trapLog = scratch()('traps.jsonl');
  const { statistics, profile } = await trace(EVERY_EVENT, { ...SMALL, ...options, trapLog, profile: true });
  const log = readTrapLog(trapLog);
  expectAgreement(statistics, log, profile!);

  const [first, stale] = log;
  expect(log.filter(({ event }) => event !== 'underflow')).toMatchObject([
    { event: 'eviction', reason: 'store', line: 2, object: '((1 . 1))', words: 4 },
    { event: 'forwarding', line: 7, object: '(1 . 1)', words: 0 },
    { event: 'eviction', object: '((2 . 2) (1 . 1))', words: 4 },
    { event: 'forwarding', object: '(2 . 2)' },
    { event: 'eviction', reason: 'return', procedure: 'make', object: `#(1 ${VECTOR}`, words: 6 },
    { event: 'eviction', reason: 'store', words: 2 },
    { event: 'eviction', reason: 'return', object: `#(2 ${VECTOR}`, to: null, words: 0 },
    { event: 'overflow', procedure: 'deep', object: null },
    { event: 'capture', file: 'events.scm', line: 18 },
    { event: 'eviction', object: expect.stringMatching(/^\(#<procedure /) },
    { event: 'throw', line: 18 },
    { event: 'collection', line: 12 },
  ]);
  expect(stale.to, 'the scan copies the inner pair next').toBe(first.to! + 8);
  expect(first.cause).toBe(options.checks === 'software' ? null : 'eviction');
  // A frame of `deep` holds only its return address. Software refills its padding too.
  const words = statistics.config.handlers === 'software' ? 2 : 1;
  expect(log.find(({ event }) => event === 'underflow')).toMatchObject({ procedure: 'deep', words });
  for (const kind of ['eviction', 'forwarding', 'overflow', 'underflow'] as const) {
    expect(sum(log.filter(({ event }) => event === kind).map(({ cycles }) => cycles))).toBe(statistics.cyclesBy[kind]);
  }

  expect(profile!.find(({ procedure }) => procedure === 'deep')!.cyclesBy.overflow).toBe(statistics.cyclesBy.overflow);
  expect(formatProfile(profile!)).toMatch(
    new RegExp(`^\\(all\\) +${statistics.cycles!.toLocaleString('en-US')} +100.0%`, 'm'),
  );
}
