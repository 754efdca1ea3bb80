/** What the machine does with a cycle. Every cycle is of exactly one kind, and belongs to exactly one activity. */
export const CYCLE_KINDS = [
  /** An instruction retires. */
  'execute',
  /** A microinstruction runs, or a step of the copier. */
  'microcode',
  /** An instruction waits for the result of an earlier one. */
  'interlock',
  /** The pipeline refills after a branch, or after reset. */
  'branch',
  /** An instruction takes more than one cycle: a multiply, a divide, or a multiple or misaligned access. */
  'multicycle',
  /** An instruction traps, or the pipeline refills after the trap. */
  'trap',
  'instructionCache',
  'dataCache',
  /** The core stops for `sc` and starts again. The host's own work takes no cycle. */
  'systemCall',
] as const;

export type CycleKind = (typeof CYCLE_KINDS)[number];
