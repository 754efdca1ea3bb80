import type { Target } from '../../target.ts';
import type { Checks } from './checks.ts';
import { hardwareChecks } from './hardware.ts';
import { softwareChecks } from './software.ts';

export function checksFor({ tro }: Target): Checks {
  return tro === 'hardware' ? hardwareChecks : softwareChecks;
}
