import { widthFor } from '../values/width.ts';
import type { Cell } from '../netlist/netlist.ts';

/** How an address of any width reaches a memory, in languages where an index beyond the depth gives no set value. */
export interface Addressing {
  /** The width of an index into the memory. */
  readonly indexWidth: number;
  /** Whether the address can be beyond the depth. */
  readonly needsGuard: boolean;
}

export function addressing(address: Cell, depth: number): Addressing {
  return { indexWidth: widthFor(depth), needsGuard: address.op !== 'const' && 2 ** address.width > depth };
}
