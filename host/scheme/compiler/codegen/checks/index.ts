import { placementOf, type Target } from '../../target.ts';
import type { Barrier, FrameChecks } from './checks.ts';
import { vacateKeptFrames } from './entries.ts';
import { hardwareChecks } from './hardware.ts';
import { rememberingBarrier } from './remembering.ts';
import { softwareChecks } from './software.ts';

export function frameChecksFor({ tro, eviction }: Target): FrameChecks {
  const checks = tro === 'hardware' ? hardwareChecks : softwareChecks;
  if (eviction === 'whole') return checks;
  return {
    ...checks,
    returnPastLink(code) {
      vacateKeptFrames(code);
      checks.returnPastLink(code);
    },
  };
}

export function barrierFor(target: Target): Barrier {
  return placementOf(target) === 'nursery' ? rememberingBarrier : frameChecksFor(target);
}
