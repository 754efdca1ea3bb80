/** What the writers of a window's files have in common. */
import type { BenchEngine } from '../../emulator/engines/history.ts';
import type { Recordable } from '../../emulator/simulator/capture.ts';
import type { Recording } from '../../emulator/simulator/index.ts';
import type { Microcode } from '../../microcode/index.ts';
import type { CodeMap } from '../program/code-map.ts';
import type { Selection } from './view.ts';

/** Cycles from `first` to `last`, both included. The run may end sooner. */
export interface Window {
  readonly first: number;
  readonly last: number;
  /** Absent if the window is the whole run. */
  readonly trigger?: { readonly cycle: number; readonly name: string };
}

export interface Scene {
  /** It stands at the window's first cycle or before it, by the plan's lead or a little more. */
  readonly engine: BenchEngine;
  /** The engine's bench, which reports only the cycles of the window. */
  readonly recordable: Recordable;
  readonly window: Window;
  readonly code: CodeMap;
  readonly microcode: Microcode;
  readonly selection: Selection;
  readonly maxBytes: number;
  warn(message: string): void;
}

/** Closing it completes its files. */
export interface Output extends Recording {
  /** It has reached its size limit, and wants no more cycles. */
  readonly full: boolean;
  /** The most cycles that may pass before it is asked again, and 0 once it has had all. By default, up to the window's end. */
  stride?(): number;
}

export function recordableWithin({ bench }: BenchEngine, { first, last }: Window): Recordable {
  return {
    netlist: bench.netlist,
    cycle: first,
    record: (paths, onRow, when) =>
      bench.record(paths, (row, cycle) => void (first <= cycle && cycle <= last && onRow(row, cycle)), when),
  };
}
