/** Why the coprocessor stops an instruction, and what the counters charge a cycle to. */

/** Those that have a routine in the microcode, in order of priority. */
export const ROUTINE_CAUSES = [
  'forwarding',
  'eviction',
  'result',
  'overflow',
  'underflow',
  'capture',
  'throw',
] as const;

/** A full `heap` is always an interrupt. */
export const TRAP_CAUSES = [...ROUTINE_CAUSES, 'heap'] as const;

export type RoutineCause = (typeof ROUTINE_CAUSES)[number];
export type TrapCause = (typeof TRAP_CAUSES)[number];

/** The traps whose interrupts set `dar`, and those whose interrupts set `trapRegister` and `trapValue`. */
export const CAUSES_WITH_ADDRESS: readonly TrapCause[] = ['eviction', 'result', 'heap'];
export const CAUSES_WITH_REGISTER: readonly TrapCause[] = ['eviction', 'result', 'forwarding'];

/** What the machine is busy with, in the coprocessor or in PowerPC code. `check` is an inline software check. */
export const ACTIVITIES = [
  'program',
  'check',
  'eviction',
  'forwarding',
  'overflow',
  'underflow',
  'capture',
  'throw',
  'collection',
] as const;

export type Activity = (typeof ACTIVITIES)[number];

/** The collector counts its own entries, so the trap that leads to one is only a check. */
export function activityOf(cause: TrapCause): Activity {
  return cause === 'result' ? 'eviction' : cause === 'heap' ? 'check' : cause;
}

/**
 * The byte that tells the counters about one instruction. It lies beside the machine, not in it: the program cannot
 * see it and it costs no cycle. Zero means plain program.
 */
export const LABEL = {
  /** An index into `ACTIVITIES`, or `inherited`. */
  activityMask: 0x0f,
  /** Code that several handlers share. The activity stays as it was. */
  inherited: 0x0f,
  /** Retiring this instruction counts one entry to its activity. */
  entry: 0x10,
  /** The instruction stores a Scheme value, so the TRO invariant applies to it. */
  storesValue: 0x20,
  /** The instruction gives the heap pointer its first value. */
  startsHeap: 0x40,
} as const;

/** Whether the heap has grown if an instruction with this label moves the heap pointer. */
export function allocates(label: number): boolean {
  return !(label & LABEL.startsHeap) && ACTIVITIES[label & LABEL.activityMask] !== 'collection';
}
