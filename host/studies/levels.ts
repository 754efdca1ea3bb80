import type { Settings } from '../options/table.ts';

export interface Level {
  readonly name: string;
  readonly settings: Settings;
  /** What may be added to the settings. `answer` takes whichever is fastest. */
  readonly candidates: readonly Settings[];
}

const ALLOCATIONS: readonly Settings[] = [{ alloc: 'heap' }, { alloc: 'lazy' }];

/** Beside the default, one of each family: a stack, segments, frames that are shared, a heap, and a nursery. */
const STRATEGIES: readonly Settings[] = (['stack', 'hdb', 'stack-heap', 'gc', 'mta'] as const).map((strategy) => ({
  strategy,
}));

/** The three ways to make every check and to handle what it finds. The first has no coprocessor. */
export const LEVELS: readonly Level[] = [
  { name: 'software', settings: { checks: 'software' }, candidates: [...ALLOCATIONS, ...STRATEGIES] },
  { name: 'interrupts', settings: { handlers: 'software' }, candidates: ALLOCATIONS },
  { name: 'microcode', settings: { handlers: 'microcode' }, candidates: ALLOCATIONS },
];

/** What anybody would write for a machine with no coprocessor. */
export const PLAIN_SOFTWARE: Settings = { checks: 'software', alloc: 'heap' };
