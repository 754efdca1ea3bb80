/** It needs no outside tool, but takes too long for the unit tests. */
import { expect, test } from 'vitest';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { scratch } from '../../host/scratch.ts';
import { expectAgreement, expectEveryEvent } from '../../host/trace/accounts.ts';
import { EVERY_EVENT, readTrapLog, SMALL, trace } from '../../host/trace/programs.ts';

test('the trap log tells the same story of interrupts, in lockstep, across a replay', () =>
  expectEveryEvent({ handlers: 'software', stackMemory: 'cache', engine: 'lockstep', trigger: 'underflow:9' }));

test('and of the copier and the heap limit', () =>
  expectEveryEvent({ handlers: 'hardwired', engine: 'lockstep', trigger: 'underflow:9' }));

test.each(TARGET_CHOICES.strategy)(
  'triggers, the trap log and the profile agree under --strategy %s',
  async (strategy) => {
    const trapLog = scratch()('traps.jsonl');
    const options = { ...SMALL, strategy, trapLog, profile: true, trigger: 'throw' };
    const { status, statistics, profile, captured } = await trace(EVERY_EVENT, options);
    const log = readTrapLog(trapLog);
    expect(status).toBe(0);
    expectAgreement(statistics, log, profile!);
    expect(log.find(({ event }) => event === 'throw')).toMatchObject({ cycle: captured!.triggerCycle, line: 18 });
    expect(log.filter(({ words }) => !Number.isInteger(words) || words < 0 || 4 * words > SMALL.heap)).toEqual([]);
  },
);
