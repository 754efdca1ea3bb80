/** The choices that change the code which the compiler makes, and the hardware that the code then needs. */
import { MEMORY_MAP, STACK_CACHE_BYTES } from '../../hdl/architecture/memory-map.ts';
import type { Units } from '../../hdl/architecture/units.ts';
import { UserError } from '../../hdl/errors/user-error.ts';

/** The values of each choice, default first. */
export const TARGET_CHOICES = {
  strategy: ['incremental'],
  alloc: ['lazy', 'heap'],
  overflow: ['hardware', 'software'],
  tro: ['hardware', 'software'],
  underflow: ['hardware', 'software'],
  handlers: ['microcode', 'software'],
  tailCalls: ['evict', 'keep'],
} as const;

type Choices = { readonly [Name in keyof typeof TARGET_CHOICES]: (typeof TARGET_CHOICES)[Name][number] };

export interface Target extends Choices {
  /** In bytes, a power of two. */
  readonly stackCache: number;
  /** In bytes: the collector's two spaces together. */
  readonly heap: number;
}

export interface TargetOptions extends Partial<Target> {
  /** The default for `overflow`, `tro` and `underflow`. */
  readonly checks?: Target['tro'];
}

export const HEAP_BYTES = { min: 2 ** 12, max: MEMORY_MAP.heapEnd - MEMORY_MAP.heap - 2 ** 24 } as const;

/** Fills in the defaults. A size out of range, or a mix that cannot work, is a `UserError` that gives the reason. */
export function completeTarget(options: TargetOptions = {}): Target {
  const { checks = 'hardware', overflow = checks, tro = checks, underflow = checks } = options;
  const anyUnit = [overflow, tro, underflow].includes('hardware');
  const { strategy = 'incremental', alloc = 'lazy', tailCalls = 'evict' } = options;
  const { handlers = anyUnit ? 'microcode' : 'software', stackCache = 2 ** 13, heap = 2 ** 26 } = options;
  if (handlers === 'microcode' && !anyUnit) {
    throw new UserError(
      '--handlers microcode needs a hardware check to start it, and --overflow, --tro and --underflow are all software',
    );
  }
  const { min, max } = STACK_CACHE_BYTES;
  if (!(stackCache >= min && stackCache <= max && Number.isInteger(Math.log2(stackCache)))) {
    throw new UserError(`--stack-cache is ${stackCache} bytes; it must be a power of two from ${min} to ${max >> 20}M`);
  }
  if (!(heap >= HEAP_BYTES.min && heap <= HEAP_BYTES.max && heap % 16 === 0)) {
    const range = `${HEAP_BYTES.min >> 10}K to ${HEAP_BYTES.max >> 20}M`;
    throw new UserError(`--heap is ${heap} bytes; it must be a multiple of 16 from ${range}`);
  }
  return { strategy, alloc, overflow, tro, underflow, handlers, tailCalls, stackCache, heap };
}

export function unitsOf(target: Target): Units {
  return {
    stackLimit: target.overflow === 'hardware',
    tro: target.tro === 'hardware',
    forwarding: target.tro === 'hardware',
    underflow: target.underflow === 'hardware',
    sequencer: target.handlers === 'microcode',
  };
}
