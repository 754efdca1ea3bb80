/** How far a step goes, and what counts as the next trap. */
import { MEMORY_MAP } from '../../hdl/processor/architecture/memory-map.ts';
import { ACTIVITIES, activityOf, LABEL } from '../../hdl/processor/architecture/traps.ts';
import { isEvent, type EventName } from '../options/triggers.ts';
import { isHandlerCode } from '../scheme/debug-info/procedures.ts';
import type { Goal, Moment } from './debuggee.ts';

/**
 * One instruction from `pc`, and then any more from `start` up to `end`. A trap is part of its instruction, whether
 * microcode or PowerPC code handles it, unless the step begins in a handler.
 */
export function step(labels: Uint8Array, pc: number, start = 0, end = 0): Goal {
  const passesHandlers = !isHandlerCode(labels, pc);
  let hasRetired = false;
  return ({ outcome, from, arrival }) => {
    hasRetired ||= outcome === 'retired' && from === pc;
    if (arrival === undefined || (arrival === pc && !hasRetired)) return false;
    return !(passesHandlers && isHandlerCode(labels, arrival)) && !(start <= arrival && arrival < end);
  };
}

/** The trap or collection that begins at this moment, as the statistics count them. */
export function eventAt(labels: Uint8Array, { outcome, arrival }: Moment): EventName | undefined {
  if (outcome !== undefined && outcome !== 'retired') return activityOf(outcome) as EventName;
  const label = arrival === undefined ? 0 : (labels[(arrival - MEMORY_MAP.text) / 4] ?? 0);
  const activity = ACTIVITIES[label & LABEL.activityMask];
  return label & LABEL.entry && isEvent(activity) ? activity : undefined;
}
