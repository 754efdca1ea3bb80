/** What the four ways of running a program have in common. */
import type { CycleKind } from '../../hdl/processor/architecture/cycles.ts';
import type { Activity } from '../../hdl/processor/architecture/traps.ts';
import type { ByteMemory, Segment } from '../process/memory.ts';
import type { Return } from '../process/system-calls.ts';
import type { Stop } from '../model/stop.ts';
import type { Checkpoint } from './checkpoint.ts';

/** A program, ready to start. All other registers and all other memory start at zero, unless it has a checkpoint. */
export interface Image {
  /** For messages. */
  readonly file: string;
  readonly segments: readonly Segment[];
  readonly entry: number;
  readonly stackPointer: number;
  /** One `LABEL` byte for each instruction from `MEMORY_MAP.text` on. Empty for a program that is not Scheme. */
  readonly labels: Uint8Array;
  /** A byte of `PAGE` for each page, if the machine is guarded. */
  readonly pages?: Uint8Array;
  /** The rest of a program that has already run up to `entry`. Only our own simulator and the model can take it. */
  readonly checkpoint?: Checkpoint;
}

/**
 * What has happened so far.
 *
 * The current activity changes when an instruction retires, to that of its label unless it inherits, and when one
 * traps, to that of the cause. A cycle belongs to the activity that is current at its end.
 */
export interface Counters {
  /** Absent from an engine that has no clock. */
  readonly cycles?: Readonly<Record<Activity, Readonly<Record<CycleKind, number>>>>;
  /** Absent there too. By the counters' names. */
  readonly events?: Readonly<Record<string, number>>;
  /** Absent there too. The most cycles between two instructions of the program, since the latest system call. */
  readonly longestPause?: number;
  /** Those retired. */
  readonly instructions: number;
  /** Traps, and retired instructions whose labels mark an entry. */
  readonly entries: Readonly<Record<Activity, number>>;
  /**
   * How far the heap pointer, r31, has advanced in each activity. A write counts only if its instruction's own
   * label `allocates`, and nothing counts in a program without labels.
   */
  readonly heapBytes: Readonly<Record<Activity, number>>;
}

export interface Engine {
  /** Memory as the program would see it, whatever the caches hold. Using it takes no cycle. */
  readonly memory: ByteMemory;
  /** Cycles so far, or instructions and traps where there is no clock. */
  readonly time: number;
  /** How much to ask of `run` at once, if this engine is so fast that the usual span would slow it. */
  readonly span?: number;

  /** Runs until `time` has grown by `span`, or until an instruction needs the host. Never stops for the coprocessor. */
  run(span: number): Stop | undefined;

  /** A general register, unsigned, while the machine is stopped. */
  register(number: number): number;

  /** Retires the `sc` that has stopped the machine. Without a result it changes no register, as for `exit`. */
  finishSystemCall(result?: Return): void;

  counters(): Counters;

  /** The program as it now stands, for another engine to go on with. Only the model has this. */
  imageNow?(): Image;

  /** Completes any files and ends any processes. Call it however the run ends. */
  close(): void;
}
