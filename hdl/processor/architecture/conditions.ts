/** Where each outcome lies in a condition-register field. Bit `4 * field + offset` counts from the top of CR. */
export const CONDITION_BITS = { lt: 0, gt: 1, eq: 2, so: 3 } as const;

/** The bits of a conditional branch's BO operand. The `hint` reverses the prediction, and changes only timing. */
export const BRANCH_OPTIONS = { ignoreCondition: 16, ifSet: 8, keepCount: 4, ifCountZero: 2, hint: 1 } as const;

const { ignoreCondition, ifSet, keepCount, ifCountZero } = BRANCH_OPTIONS;
const { lt, gt, eq, so } = CONDITION_BITS;

/** The usual values of BO. */
export const BRANCH_IF = {
  always: ignoreCondition | keepCount,
  set: keepCount | ifSet,
  clear: keepCount,
  countNonzero: ignoreCondition,
  countZero: ignoreCondition | ifCountZero,
} as const;

/** The conditions in extended mnemonics such as `beq`: each is a BO and a bit of a condition-register field. */
export const BRANCH_CONDITIONS = {
  lt: { options: BRANCH_IF.set, bit: lt },
  gt: { options: BRANCH_IF.set, bit: gt },
  eq: { options: BRANCH_IF.set, bit: eq },
  so: { options: BRANCH_IF.set, bit: so },
  ge: { options: BRANCH_IF.clear, bit: lt },
  le: { options: BRANCH_IF.clear, bit: gt },
  ne: { options: BRANCH_IF.clear, bit: eq },
  ns: { options: BRANCH_IF.clear, bit: so },
} as const;

export type BranchCondition = keyof typeof BRANCH_CONDITIONS;

/** The values of TO in extended mnemonics such as `tweq`. A leading `l` means logical, that is, unsigned. */
export const TRAP_CONDITIONS = {
  lgt: 1,
  llt: 2,
  eq: 4,
  lge: 5,
  lle: 6,
  gt: 8,
  ge: 12,
  lt: 16,
  le: 20,
  ne: 24,
} as const;

export type TrapCondition = keyof typeof TRAP_CONDITIONS;

export const TRAP_ALWAYS = 31;
