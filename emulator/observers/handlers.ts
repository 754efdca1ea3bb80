import { ACTIVITIES, type Activity } from '../../hdl/processor/architecture/traps.ts';
import type { IsaEngine } from '../engines/isa.ts';

const MOVING: readonly Activity[] = ['eviction', 'overflow', 'capture'];
const IS_MOVING = ACTIVITIES.map((activity) => MOVING.includes(activity));

/** Whether the last step was part of a handler, in microcode or in software, that moves objects to the heap. */
export function isMovingObjects(engine: IsaEngine): boolean {
  return IS_MOVING[engine.activities.current];
}
