/**
 * How far the entry table may lead into the frame, under incremental eviction. An entry is a word of an evicted object
 * that still points into the stack, so any field may reach as far, and a place must be vacated before it is given up.
 */
import { OBJECT_ALIGNMENT } from '../../../../hdl/processor/architecture/objects.ts';
import { REACH, type Action } from './flow.ts';

/** `reaches` are those of the action's operands. */
export function enteredAfter(entered: number, action: Action, reaches: readonly number[]): number {
  // What an eviction leaves behind is older than the object that it moves.
  const behind = (reach: number): number => reach - OBJECT_ALIGNMENT;
  switch (action.kind) {
    case 'vacate':
      return action.reach;
    case 'store':
      return action.content === 'checked' ? Math.max(entered, behind(reaches[2])) : entered;
    case 'guard':
      return Math.max(entered, action.reach === REACH.HEAP ? behind(reaches[0]) : action.reach);
    case 'call':
    case 'handle':
      return Math.max(entered, ...reaches);
    default:
      return entered;
  }
}
