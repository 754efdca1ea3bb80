import type { Settings } from '../../options/table.ts';

/** The three ways to make every check and to handle what it finds. */
export const LEVELS: readonly { readonly name: string; readonly settings: Settings }[] = [
  { name: 'software', settings: { checks: 'software' } },
  { name: 'interrupts', settings: { handlers: 'software' } },
  { name: 'microcode', settings: { handlers: 'microcode' } },
];
