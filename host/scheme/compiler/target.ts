/** The choices that change the code which the compiler makes, and the hardware that the code then needs. */
import { MEMORY_MAP, STACK_CACHE_BYTES } from '../../../hdl/processor/architecture/memory-map.ts';
import type { Units } from '../../../hdl/processor/architecture/units.ts';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { STRATEGIES, type StrategyName } from './strategies/index.ts';
import type { Placement, Strategy } from './strategies/strategy.ts';

/** The values of each choice, default first. */
export const TARGET_CHOICES = {
  strategy: Object.keys(STRATEGIES) as [StrategyName, ...StrategyName[]],
  alloc: ['lazy', 'heap'],
  placement: ['stack', 'escape'],
  overflow: ['hardware', 'software'],
  tro: ['hardware', 'software'],
  underflow: ['hardware', 'software'],
  heapLimit: ['software', 'hardware'],
  handlers: ['microcode', 'software', 'hardwired'],
  tailCalls: ['evict', 'keep'],
  collector: ['two-space', 'generational'],
  eviction: ['whole', 'incremental'],
} as const;

type Choices = { readonly [Name in keyof typeof TARGET_CHOICES]: (typeof TARGET_CHOICES)[Name][number] };

export interface Target extends Choices {
  /** In bytes, a power of two. */
  readonly stackCache: number;
  /** In bytes: all that the collector may use. */
  readonly heap: number;
  /** In bytes: the generational collector's nursery, or 0 to let it adapt. */
  readonly nursery: number;
}

export interface TargetOptions extends Partial<Target> {
  /** The default for `overflow`, `tro` and `underflow`. */
  readonly checks?: Target['tro'];
}

export const HEAP_BYTES = { min: 2 ** 12, max: MEMORY_MAP.heapEnd - MEMORY_MAP.heap - 2 ** 24 } as const;

export const NURSERY_BYTES = { min: 0, max: 2 ** 24 } as const;

/**
 * Fills in the defaults. A check that the strategy has no use for is left out of the hardware. A size out of range, or
 * a mix that cannot work, is a `UserError` that gives the reason.
 */
export function completeTarget(options: TargetOptions = {}): Target {
  const target = withDefaults(options);
  checkMix(target);
  checkSizes(target);
  if (target.eviction === 'incremental') checkIncrementalEviction(target);
  return target;
}

function withDefaults(options: TargetOptions): Target {
  const { checks = 'hardware', strategy = 'incremental', tailCalls = 'evict', collector = 'two-space' } = options;
  const { checks: made, lazy, microcode } = STRATEGIES[strategy];
  const [overflow, tro, underflow] = (['overflow', 'tro', 'underflow'] as const).map((check) =>
    made.includes(check) ? (options[check] ?? checks) : 'software',
  );
  const anyUnit = hasHardwareCheck({ overflow, tro, underflow });
  const { stackCache = 2 ** 13, heap = 2 ** 26, nursery = 0, placement = 'stack' } = options;
  const { alloc = lazy ? 'lazy' : 'heap', eviction = 'whole' } = options;
  const needsInterrupts = eviction === 'incremental' || options.heapLimit === 'hardware';
  const { handlers = anyUnit && microcode && !needsInterrupts ? 'microcode' : 'software' } = options;
  const { heapLimit = handlers === 'hardwired' ? 'hardware' : 'software' } = options;
  const choices = { strategy, alloc, placement, overflow, tro, underflow, heapLimit, handlers, tailCalls };
  return { ...choices, stackCache, heap, collector, nursery, eviction };
}

function hasHardwareCheck({ overflow, tro, underflow }: Pick<Target, 'overflow' | 'tro' | 'underflow'>): boolean {
  return [overflow, tro, underflow].includes('hardware');
}

function checkMix(target: Target): void {
  const { strategy, alloc, handlers, heapLimit, collector } = target;
  const { lazy, microcode, generational } = STRATEGIES[strategy];
  if (alloc === 'lazy' && !lazy) {
    throw new UserError(`--strategy ${strategy} has no lazy form; --alloc lazy works with ${strategiesWith('lazy')}`);
  }
  if (handlers !== 'software' && !microcode) {
    const lack = handlers === 'microcode' ? 'no microcode' : 'frames that the copier does not know';
    throw new UserError(
      `--strategy ${strategy} has ${lack}; --handlers ${handlers} works with ${strategiesWith('microcode')}`,
    );
  }
  if (handlers !== 'software' && !hasHardwareCheck(target)) {
    throw new UserError(
      `--handlers ${handlers} needs a hardware check to start it, and --overflow, --tro and --underflow are all software`,
    );
  }
  if (handlers === 'microcode' && heapLimit === 'hardware') {
    throw new UserError(
      '--heap-limit hardware interrupts, so it needs --handlers software or hardwired, not microcode',
    );
  }
  if (collector === 'generational' && !generational) {
    throw new UserError(
      `--strategy ${strategy} changes or moves its frames with no write barrier; ` +
        `--collector generational works with ${strategiesWith('generational')}`,
    );
  }
}

function checkSizes({ stackCache, heap, nursery }: Target): void {
  const { min, max } = STACK_CACHE_BYTES;
  if (!(stackCache >= min && stackCache <= max && Number.isInteger(Math.log2(stackCache)))) {
    throw new UserError(`--stack-cache is ${stackCache} bytes; it must be a power of two from ${min} to ${max >> 20}M`);
  }
  checkBytes('heap', heap, HEAP_BYTES);
  checkBytes('nursery', nursery, NURSERY_BYTES);
}

function checkIncrementalEviction(target: Target): void {
  if (placementOf(target) !== 'frame') {
    const cause = STRATEGIES[target.strategy].lazy === 'frame' ? '--alloc heap' : `--strategy ${target.strategy}`;
    throw new UserError(`--eviction incremental moves objects out of frames, and ${cause} puts none there`);
  }
  if (target.handlers !== 'software') {
    throw new UserError(
      `--handlers ${target.handlers} keeps no entry table; --eviction incremental works with --handlers software`,
    );
  }
}

function checkBytes(name: string, bytes: number, { min, max }: { min: number; max: number }): void {
  if (bytes >= min && bytes <= max && bytes % 16 === 0) return;
  const range = `${min < 1024 ? min : `${min >> 10}K`} to ${max >> 20}M`;
  throw new UserError(`--${name} is ${bytes} bytes; it must be a multiple of 16 from ${range}`);
}

function strategiesWith(feature: keyof Strategy): string {
  const names = TARGET_CHOICES.strategy.filter((name) => STRATEGIES[name][feature]);
  return new Intl.ListFormat('en-GB').format(names);
}

/** Where objects may start. Under `frame`, the choice `placement` says which of them do. */
export function placementOf({ strategy, alloc }: Target): Placement {
  return (alloc === 'lazy' && STRATEGIES[strategy].lazy) || 'heap';
}

export function unitsOf(target: Target): Units {
  return {
    stackLimit: target.overflow === 'hardware',
    tro: target.tro === 'hardware',
    forwarding: target.tro === 'hardware',
    underflow: target.underflow === 'hardware',
    sequencer: target.handlers === 'microcode',
    heapLimit: target.heapLimit === 'hardware',
    copier: target.handlers === 'hardwired',
  };
}
