/** The machines that `answer` sets against each other, and the ways in which each may run a program. */
import type { Settings } from '../../options/table.ts';
import { LEVELS, type Level } from '../levels.ts';

export interface Contender extends Level {
  /** The units that it adds `to` an earlier one. */
  readonly adds?: { readonly units: string; readonly to: string };
  /** It is only a step on the way to another, and is routed with fewer seeds. */
  readonly isStep?: boolean;
  /** What may be added to the settings. `answer` takes whichever is fastest. */
  readonly candidates: readonly Settings[];
}

function withEitherCollector(candidates: readonly Settings[]): Settings[] {
  return [...candidates, ...candidates.map((candidate): Settings => ({ ...candidate, collector: 'generational' }))];
}

const candidates = withEitherCollector([{ alloc: 'heap' }, { placement: 'escape' }]);

/** Beside the default, one of each family: a stack, frames that are shared, segments, and a nursery of frames. */
const STRATEGIES: readonly Settings[] = [
  ...withEitherCollector([{ strategy: 'stack' }, { strategy: 'stack-heap' }]),
  { strategy: 'hdb' },
  { strategy: 'mta' },
];

const [software, interrupts, microcode] = LEVELS;
const STACK_LIMIT = { checks: 'software', overflow: 'hardware', handlers: 'software' } as const;

/** The first has no coprocessor. */
export const CONTENDERS: readonly Contender[] = [
  { ...software, candidates: [...candidates, ...STRATEGIES] },
  {
    name: 'one limit',
    settings: STACK_LIMIT,
    adds: { units: 'stack limit', to: 'software' },
    isStep: true,
    candidates,
  },
  { ...interrupts, adds: { units: 'underflow, TRO check, forwarding', to: 'one limit' }, candidates },
  { ...microcode, adds: { units: 'sequencer', to: 'interrupts' }, candidates },
  {
    name: 'two limits',
    settings: { ...STACK_LIMIT, heapLimit: 'hardware' },
    adds: { units: 'heap limit', to: 'one limit' },
    isStep: true,
    candidates,
  },
  {
    name: 'hardwired',
    settings: { handlers: 'hardwired', tro: 'software' },
    adds: { units: 'underflow, copier', to: 'two limits' },
    candidates,
  },
];
