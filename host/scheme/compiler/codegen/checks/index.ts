import type { Linkage } from '../../linkage.ts';
import { placementOf } from '../../target.ts';
import type { Barrier, FrameChecks } from './checks.ts';
import { vacateKeptFrames } from './entries.ts';
import { flushingChecks } from './flushing.ts';
import { hardwareChecks } from './hardware.ts';
import { rememberingBarrier } from './remembering.ts';
import { softwareChecks } from './software.ts';

export function frameChecksFor({ target: { tro, eviction }, plan }: Linkage): FrameChecks {
  // A flush would move what `contcall` keeps on the stack, and would be the long pause that the entry table avoids.
  if (tro === 'software' && eviction === 'whole' && plan && !plan.keepsResults) return flushingChecks;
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

export function barrierFor(linkage: Linkage): Barrier {
  return placementOf(linkage.target) === 'nursery' ? rememberingBarrier : frameChecksFor(linkage);
}
