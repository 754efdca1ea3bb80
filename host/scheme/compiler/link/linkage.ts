/** How the passes over one clause refer to the rest of the program. */
import type { Label } from '../../../assembler/program.ts';
import type { Target } from '../target.ts';
import type { Clause, Procedure } from '../tree/tree.ts';
import type { Statics } from './statics.ts';

export interface Linkage {
  readonly target: Target;
  readonly statics: Statics;
  /** The label of a clause's code, which will now be compiled. */
  code(clause: Clause): Label;
  /** The same for the code that a procedure's closure points at. */
  entry(procedure: Procedure): Label;
  /** The same for a procedure of the runtime, or one of its routines in assembly language. */
  routine(name: string): Label;
}
