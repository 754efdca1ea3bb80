import { shellCommand } from '../output/shell.ts';
import { formatCount } from '../output/text-table.ts';
import type { Captured } from './analyser.ts';

/** Which cycles were captured, and how to see them. */
export function formatCaptured({ firstCycle, lastCycle, triggerCycle, saveFile, page }: Captured): string {
  const [first, last, trigger] = [firstCycle, lastCycle, triggerCycle ?? 0].map(formatCount);
  const lines = [
    ...(triggerCycle === undefined
      ? []
      : [`The trigger fired in cycle ${trigger}. The window is ${first} to ${last}.`]),
    ...(saveFile === undefined ? [] : [`To see the waveform: ${shellCommand(['gtkwave', saveFile])}`]),
    ...(page === undefined ? [] : [`To step through the stack and the heap, open ${page} in a browser.`]),
  ];
  return lines.map((line) => `${line}\n`).join('');
}
