import { formatSize } from '../options/values.ts';
import { formatCount } from '../output/text-table.ts';
import type { Scene } from './scene.ts';

/** Tells the user that a file has stopped short of its window, and what to do about it. */
export function reportFull(file: string, lastCycle: number, { window, maxBytes, warn }: Scene): void {
  const remedy = window.trigger ? 'a smaller --window' : '--trigger to choose the cycles';
  warn(
    `${file} ends with cycle ${formatCount(lastCycle)}, at the limit of --max-dump ${formatSize(maxBytes)}; ` +
      `give ${remedy}, or a larger limit`,
  );
}
