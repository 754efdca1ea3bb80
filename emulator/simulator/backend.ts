import type { CellId, Netlist } from '../../hdl/language/netlist/netlist.ts';
import type { Storage } from './storage.ts';

/**
 * Copies some cells into a buffer in every cycle, or in those where `when` is high. The buffer's first word counts the
 * words that follow it. Each row is the word at `TICK` and then the words of each cell.
 */
export interface Tap {
  readonly cells: readonly CellId[];
  readonly when?: CellId;
  readonly buffer: number;
}

/** What a stepper does besides clocking the design. */
export interface Plan {
  readonly until?: CellId;
  readonly taps: readonly Tap[];
}

/**
 * Clocks the design at most `cycles` times, at least one, and returns how often it did. If `stops` is 1 it returns
 * before clocking a cycle in which the plan's `until` is high. It returns after a cycle in which an assertion fails,
 * having set the word at `FAILED`.
 */
export type Stepper = (cycles: number, stops: 0 | 1) => number;

/** A way of running a netlist on its storage. */
export interface Backend {
  stepper(netlist: Netlist, storage: Storage, plan: Plan): Stepper;
  /** A function that leaves the present value of `cell` at `storage.sample`. */
  sampler(netlist: Netlist, storage: Storage, cell: CellId): () => void;
}
