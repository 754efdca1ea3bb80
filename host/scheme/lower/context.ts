/** What lowering needs from the rest of the compiler, and what it is asked to do with a value. */
import type { Label } from '../../assembler/program.ts';
import type { Join } from '../flow/builder.ts';
import type { Statics } from '../link/statics.ts';
import type { Target } from '../target.ts';
import type { Clause, Procedure } from '../tree/tree.ts';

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

export type Context =
  | { readonly kind: 'tail' }
  | { readonly kind: 'value' | 'effect'; readonly join: Join }
  /** A value that is true goes with the path to `yes`, as in `or`. */
  | { readonly kind: 'unless-false'; readonly yes: Join; readonly no: Join }
  | { readonly kind: 'test'; readonly yes: Join; readonly no: Join };
