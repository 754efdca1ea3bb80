import type { Target } from '../target.ts';

/** More than any object that compiled code fills in before it tests the limit. */
const LARGEST_INLINE_OBJECT = 8192;

/** What reporting exhausted memory may use, past the end of the upper space. */
const LAST_WORDS = 16384;

/** Each of the collector's two spaces has a reserve above its limit, which no trap or inline allocation can overrun. */
export function heapLayout({ heap, stackCache }: Target): { usable: number; space: number; total: number } {
  const space = heap / 2 + 2 * stackCache + LARGEST_INLINE_OBJECT;
  return { usable: heap / 2, space, total: 2 * space + 2 * stackCache + LAST_WORDS };
}
