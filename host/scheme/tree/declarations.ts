/** What a clause of the library says about itself, with `(%declare 'name argument ...)` at the head of its body. */
import { ACTIVITIES, LABEL } from '../../../hdl/architecture/traps.ts';
import type { Expression } from '../core/core.ts';

export interface Declarations {
  /** Calls are replaced by the body. */
  inline?: true;
  /** A call with many operands is a chain of calls with two, from the left. */
  associative?: true;
  /** A call with few operands is this primitive. */
  operator?: string;
  /** A user's tail call stays one. Other built-ins return to their caller, so that an error can name its line. */
  tail?: true;
  'never-returns'?: true;
  /** The result never points at what the arguments lead to in the stack cache. */
  'new-result'?: true;
  /** It runs with the program's registers intact and without a frame. The value is the `LABEL` of its code. */
  handler?: number;
  /** The counters count entries to this handler. */
  counted?: true;
  /** This handler has saved the program's registers, and may use them. */
  'all-registers'?: true;
  /** The compiler made this clause to be the code of a closure. */
  entry?: true;
}

const FLAGS = ['inline', 'associative', 'tail', 'never-returns', 'new-result', 'counted', 'all-registers'] as const;

export function declarationsOf(body: Expression): Declarations {
  const declared: Declarations = {};
  for (const form of body.kind === 'begin' ? body.body : []) {
    if (form.kind !== 'primitive' || form.name !== '%declare') break;
    const [name, argument] = form.operands.map(symbolName);
    const flag = FLAGS.find((known) => known === name);
    if (flag) declared[flag] = true;
    else if (name === 'operator') declared.operator = argument;
    else if (name === 'handler') declared.handler = activityLabel(argument);
    else throw new Error(`${form.at.file}:${form.at.line}: unknown declaration ${name}`);
  }
  return declared;
}

function symbolName(operand: Expression): string {
  if (operand.kind === 'constant' && operand.value.kind === 'symbol') return operand.value.name;
  throw new Error(`${operand.at.file}:${operand.at.line}: a declaration takes quoted symbols`);
}

function activityLabel(name: string): number {
  const index = name === 'inherited' ? LABEL.inherited : ACTIVITIES.findIndex((activity) => activity === name);
  if (index < 0) throw new Error(`unknown activity ${name}`);
  return index;
}
