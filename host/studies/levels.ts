import { withPreset } from '../options/presets.ts';
import type { Settings } from '../options/table.ts';

export interface Level {
  readonly name: string;
  readonly settings: Settings;
  /** What may be added to the settings. `answer` takes whichever is fastest. */
  readonly candidates: readonly Settings[];
}

function withEitherCollector(candidates: readonly Settings[]): Settings[] {
  return [...candidates, ...candidates.map((candidate): Settings => ({ ...candidate, collector: 'generational' }))];
}

const ALLOCATIONS = withEitherCollector([{ alloc: 'heap' }, { alloc: 'lazy' }]);

/** Beside the default, one of each family: a stack, frames that are shared, segments, and a nursery of frames. */
const STRATEGIES: readonly Settings[] = [
  ...withEitherCollector([{ strategy: 'stack' }, { strategy: 'stack-heap' }]),
  { strategy: 'hdb' },
  { strategy: 'mta' },
];

/** The three ways to make every check and to handle what it finds. The first has no coprocessor. */
export const LEVELS: readonly Level[] = [
  { name: 'software', settings: { checks: 'software' }, candidates: [...ALLOCATIONS, ...STRATEGIES] },
  { name: 'interrupts', settings: { handlers: 'software' }, candidates: ALLOCATIONS },
  { name: 'microcode', settings: { handlers: 'microcode' }, candidates: ALLOCATIONS },
];

/** What anybody would write for a machine with no coprocessor. */
export const PLAIN_SOFTWARE: Settings = { checks: 'software', alloc: 'heap' };

/** The preset's settings, one by one. */
export const TUNED_SOFTWARE: Settings = Object.fromEntries(
  Object.entries(withPreset({ preset: 'tuned-software' }, false)).filter(([name]) => name !== 'preset'),
);
