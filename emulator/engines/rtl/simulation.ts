import type { Netlist } from '../../../hdl/language/index.ts';

/** The elements of a memory, a word for each 32 bits with the least significant first. A `Uint32Array` will do. */
export type Words = Record<number, number>;

/** All that the host needs of a running board, whichever simulator runs it. Paths come from `SIGNALS`. */
export interface BoardSimulation {
  readonly netlist: Netlist;
  /** Clock edges so far. */
  readonly cycle: number;
  /** Holds one of the board's inputs at a value. */
  poke(path: string, value: number): void;
  peek(path: string): number;
  /** The memory itself, to read and write between cycles. */
  memory(path: string): { readonly words: Words };
  /** Clocks until the signal `until` is high, which gives true, or for `maxCycles`. */
  run(maxCycles: number, until: string): boolean;
  step(cycles: number): void;
}
