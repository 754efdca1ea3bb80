/** Waits for a trigger. */
import type { Recording, TestBench } from '../../emulator/simulator/index.ts';
import { formatCount } from '../output/text-table.ts';
import type { CodeMap } from '../program/code-map.ts';
import { ANY_EVENT, detectorFor } from './occurrences.ts';
import type { Signals } from './signal-names.ts';
import type { PlannedTrigger } from './plan.ts';

export interface Alarm extends Recording {
  /** The cycle in which the trigger fired, once the bench has come that far. */
  firedAt(runIsOver: boolean): number | undefined;
  /** Why it has not fired. */
  shortfall(): string;
}

export function setAlarm(trigger: PlannedTrigger, bench: TestBench, code: CodeMap, signals: Signals): Alarm {
  if (trigger.kind === 'firstEvent') {
    const end = setAlarm({ ...trigger, kind: 'end' }, bench, code, signals);
    let fired: number | undefined;
    const recording = bench.record([], (_, cycle) => (fired ??= cycle), ANY_EVENT);
    return { ...end, ...recording, firedAt: (runIsOver) => fired ?? end.firedAt(runIsOver) };
  }
  if (trigger.kind === 'cycle' || trigger.kind === 'end') {
    return {
      firedAt(runIsOver) {
        if (trigger.kind === 'cycle') return bench.cycle > trigger.cycle ? trigger.cycle : undefined;
        return runIsOver && bench.cycle > 0 ? bench.cycle - 1 : undefined;
      },
      shortfall: () => `the run had ${formatCount(bench.cycle)} cycles`,
      close() {},
    };
  }

  const { condition, early = false, lasts, noun } = detectorFor(trigger, code, signals);
  let [count, latest] = [0, -Infinity];
  let fired: number | undefined;
  const onHigh = (_: unknown, cycle: number): void => {
    const continues = lasts && cycle === latest + 1;
    latest = cycle;
    if (!continues && ++count === trigger.nth) fired = cycle + Number(early);
  };
  return {
    ...bench.record([], onHigh, condition),
    firedAt: () => fired,
    shortfall: () => `the run had ${count === 0 ? 'no' : formatCount(count)} ${noun[count === 1 ? 0 : 1]}`,
  };
}
