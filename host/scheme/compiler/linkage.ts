/** How the passes over one clause refer to the rest of the program. */
import type { Label } from '../../assembler/program.ts';
import type { Datum } from './data/datum.ts';
import type { Constant, Plan } from './flow/flow.ts';
import type { Target } from './target.ts';
import type { Clause, Global, Place, Procedure } from './tree/tree.ts';

/** Each thing gets its address when first asked for, so to code it is a constant. */
export interface StaticData {
  /** The address of the slots that serve every procedure, where a frame is made for each call. */
  readonly firstSlot: number;
  needSlots(count: number): void;
  needFrame(bytes: number): void;
  /** The address of a global's word. */
  cell(global: Global): Constant;
  closure(code: Label): Constant;
  datum(datum: Datum, at?: Place): Constant;
  /** A pair whose car will be the list of all symbols. */
  symbolList(): Constant;
}

export interface Linkage {
  readonly target: Target;
  readonly statics: StaticData;
  /** Under `--placement escape` the program is compiled twice: as a survey, and then to the plan made from that. */
  readonly isSurvey: boolean;
  readonly plan: Plan | undefined;
  /** The label of a clause's code, which will now be compiled. */
  code(clause: Clause): Label;
  /** The same for the code that a procedure's closure points at. */
  entry(procedure: Procedure): Label;
  /** The same for a procedure of the runtime, or one of its routines in assembly language. */
  routine(name: string): Label;
}
