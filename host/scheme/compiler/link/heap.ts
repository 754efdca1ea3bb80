import { DESCRIPTOR } from '../../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { UserError } from '../../../../hdl/errors/user-error.ts';
import { STRATEGIES } from '../strategies/index.ts';
import type { Target } from '../target.ts';
import { heapShift } from './layout-seed.ts';

/** More than any frame, or any object that compiled code fills in before it tests the limit. */
const LARGEST_INLINE_OBJECT = DESCRIPTOR.sizeMask + 8;

/** What reporting exhausted memory may use, past the end of the upper space and below the strategy's area. */
const LAST_WORDS = 16384;

/** More than the library allocates before it has the port on which it reports exhausted memory. */
const FIRST_WORDS = 512;

export interface HeapLayout {
  /** The address of the lower space. */
  readonly start: number;
  /** The bytes of each of the collector's two spaces that are below its limit. */
  readonly usable: number;
  /** The same with the reserve above the limit, which no trap or inline allocation can overrun. */
  readonly space: number;
  /** Addresses. Below `area` there is room for any one frame, and for the report. */
  readonly end: number;
  readonly area: number;
  readonly areaEnd: number;
}

export function heapLayout(target: Target, layoutSeed = 0): HeapLayout {
  const { heap, stackCache, strategy } = target;
  const { area: areaBytes = 0, promoted = 0 } = STRATEGIES[strategy].memory?.(target) ?? {};
  // A trap writes at most twice the stack cache. Before it, entries may have brought out all that was there, untested.
  const evicted = (target.eviction === 'incremental' ? 3 : 2) * stackCache;
  const space = heap / 2 + evicted + LARGEST_INLINE_OBJECT + promoted;
  const start = MEMORY_MAP.heap + heapShift(layoutSeed);
  const end = start + 2 * space + evicted + LAST_WORDS;
  const area = end + LARGEST_INLINE_OBJECT + LAST_WORDS;
  if (area + areaBytes > MEMORY_MAP.heapEnd) {
    throw new UserError(
      `--heap is too large for --strategy ${strategy}, which needs ${areaBytes >> 20}M more for its frames`,
    );
  }
  return { start, usable: heap / 2, space, end, area, areaEnd: area + areaBytes };
}

/** Refuses a heap that the first segment would exhaust, before the program could so much as say so. */
export function checkRoomForSegment({ strategy, heap, stackCache }: Target, largestFrame: number): void {
  if (!STRATEGIES[strategy].runsInHeap) return;
  // It must fit in one space, of which a collection must leave 1/64 free.
  const leastKilobytes = Math.ceil((2 * (stackCache + largestFrame + FIRST_WORDS) * 64) / 63 / 1024);
  if (heap >= 1024 * leastKilobytes) return;
  throw new UserError(
    `--heap is too small for --strategy ${strategy}, whose stack is a segment of ${stackCache} bytes in half of it; ` +
      `raise it to at least ${leastKilobytes}K, or lower --stack-cache`,
  );
}
