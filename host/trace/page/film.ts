/** All that a page knows of a run. The host makes it and the browser shows it, so this file imports nothing. */

/** What something is from each of these cycles on. They ascend. */
export interface Track<T> {
  readonly cycles: number[];
  readonly values: T[];
}

export function emptyTrack<T>(): Track<T> {
  return { cycles: [], values: [] };
}

export function record<T>({ cycles, values }: Track<T>, cycle: number, value: T): void {
  if (cycles.at(-1) !== cycle) cycles.push(cycle);
  values[cycles.length - 1] = value;
}

/** What it is once the writes of `cycle` have been made. */
export function valueAt<T>({ cycles, values }: Track<T>, cycle: number): T | undefined {
  let [low, high] = [0, cycles.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (cycles[middle] <= cycle) low = middle + 1;
    else high = middle;
  }
  return values[low - 1];
}

/** A word of the machine. */
export interface Value {
  readonly bits: number;
  readonly text: string;
  /** The address of the box that it points at, if it is a pointer. */
  readonly target?: number;
  /** A `note` says that its object has been copied. `garbage` is left from an earlier use of the memory. */
  readonly role?: 'note' | 'garbage';
}

export interface Cell {
  readonly address: number;
  readonly name: string;
  readonly values: Track<Value>;
}

export type Region = 'stack' | 'heap' | 'globals';

/** A frame, an object, or a word by itself. An object may lie within a frame. */
export interface Box {
  readonly kind: 'frame' | 'object' | 'word';
  readonly region: Region;
  title: string;
  readonly address: number;
  /** The same as a reader sees it, such as `heap+78`. */
  readonly place: string;
  readonly bytes: number;
  /** Its first words, and any others that the window uses, in order. */
  readonly cells: Cell[];
  /** The first cycle in which it is there, and the first in which it no longer is. */
  readonly from: number;
  until?: number;
  /** From this cycle on it is below r1, where a handler may still read it. */
  popped?: number;
  /** From this cycle on a pointer to it is stale. */
  moved?: number;
}

export interface Register {
  readonly name: string;
  readonly values: Track<Value>;
  /** Whether the picture has it: always, near the instructions that use it, or (if absent) never. */
  readonly drawn?: 'always' | 'when used';
  readonly purpose?: string;
}

export interface Limit {
  readonly values: Track<Value>;
  /** The room that there is in all, if that is fixed. */
  readonly bytes?: number;
}

export interface Column {
  readonly title: string;
  /** What stands in place of its boxes while it has none. */
  readonly whenEmpty: string;
  /** The name of the register that points at its growing end. */
  readonly pointer?: string;
  readonly limit?: Limit;
}

/** One cycle. Numbers that are not addresses index the film's tables. */
export interface Moment {
  readonly activity: string;
  readonly kind: string;
  /** The instruction in each stage, from fetch on. */
  readonly stages: readonly (number | null)[];
  /** The cause, if the instruction in the memory stage fails a check. */
  readonly failed?: string;
  readonly step?: number;
  /** The user's line that ran last. */
  readonly line?: number;
  readonly reads?: readonly number[];
  readonly writes?: readonly number[];
  /** What happens, in sentences. */
  readonly says?: readonly string[];
}

export interface Instruction {
  readonly text: string;
  readonly procedure: string;
}

export interface Step {
  readonly label: string;
  readonly transfers: string;
}

/** A line, with those around it. */
export interface Excerpt {
  readonly file: string;
  readonly line: number;
  readonly firstLine: number;
  readonly texts: readonly string[];
}

/** A trap or a collection, as the trap log has it. */
export interface Episode {
  /** As `--trigger` takes it. */
  readonly name: string;
  readonly cycle: number;
  /** Its first cycle, which for an inline check is before `cycle`, and the first after it. */
  readonly from: number;
  readonly until: number;
  readonly explanation: string;
  readonly figures: string;
  /** The addresses of its object and of the copy. */
  readonly objects: readonly number[];
}

export interface Film {
  readonly program: string;
  readonly machine: string;
  /** The cycle of the first moment. */
  readonly first: number;
  readonly trigger: number;
  /** What it lacks that a reader would expect, such as the end of the trigger's trap. */
  readonly warnings: readonly string[];
  readonly moments: readonly Moment[];
  readonly episodes: readonly Episode[];
  readonly instructions: readonly Instruction[];
  /** Absent if the machine handles no trap itself. */
  readonly routines?: { readonly title: string; readonly steps: readonly Step[] };
  readonly excerpts: readonly Excerpt[];
  readonly registers: readonly Register[];
  readonly columns: Readonly<Record<'stack' | 'heap', Column>>;
  /** In order of address. */
  readonly boxes: readonly Box[];
}
