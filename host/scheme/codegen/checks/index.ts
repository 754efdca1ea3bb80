import { placementOf, type Target } from '../../target.ts';
import type { Checks } from './checks.ts';
import { hardwareChecks } from './hardware.ts';
import { rememberingChecks } from './remembering.ts';
import { softwareChecks } from './software.ts';

export function checksFor(target: Target): Checks {
  if (placementOf(target) === 'nursery') return rememberingChecks;
  return target.tro === 'hardware' ? hardwareChecks : softwareChecks;
}
