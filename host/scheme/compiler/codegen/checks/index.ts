import { placementOf, type Target } from '../../target.ts';
import type { Barrier, FrameChecks } from './checks.ts';
import { hardwareChecks } from './hardware.ts';
import { rememberingBarrier } from './remembering.ts';
import { softwareChecks } from './software.ts';

export function frameChecksFor({ tro }: Target): FrameChecks {
  return tro === 'hardware' ? hardwareChecks : softwareChecks;
}

export function barrierFor(target: Target): Barrier {
  return placementOf(target) === 'nursery' ? rememberingBarrier : frameChecksFor(target);
}
