import { TUNED_MACHINE } from '../options/presets.ts';
import type { Settings } from '../options/table.ts';

export interface Level {
  readonly name: string;
  readonly settings: Settings;
}

/** The ways to make every check of the stack, and to handle what it finds. The first has no coprocessor. */
export const LEVELS: readonly Level[] = [
  { name: 'software', settings: { checks: 'software' } },
  { name: 'interrupts', settings: { handlers: 'software' } },
  { name: 'microcode', settings: { handlers: 'microcode' } },
];

/** What anybody would write for a machine with no coprocessor. */
export const PLAIN_SOFTWARE: Settings = { checks: 'software', alloc: 'heap' };

/** The same on the core and caches of the presets. */
export const TUNED_SOFTWARE: Settings = { ...TUNED_MACHINE, ...PLAIN_SOFTWARE };
