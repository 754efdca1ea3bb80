/** What the micro-assembler takes: routines made of labels and steps, and steps made of transfers. */
import type { RoutineCause } from '../../hdl/processor/architecture/traps.ts';
import type { MicroField } from '../../hdl/processor/coprocessor/sequencer/microword.ts';

/** One thing that a microinstruction does. A `target` or `next` is given as a label. */
export interface Transfer {
  /** As the listing shows it. */
  readonly text: string;
  readonly fields: Readonly<Partial<Record<MicroField, string | number | boolean>>>;
}

/** A microinstruction: transfers that all happen in one cycle, and all see the values from before it. */
export type Step = readonly Transfer[];

/** A string is a label for the next step. One that starts with a dot is known only within its routine. */
export type Routine = readonly (string | Step)[];

/** Each routine's name is a label for its first step. A trap starts the routine that has the name of its cause. */
export type Routines = Readonly<Record<RoutineCause, Routine>> & Readonly<Record<string, Routine>>;
