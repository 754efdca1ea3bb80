/** The operations from which the library is built. docs/runtime.md lists them. */
import type { Builder, Join } from '../../flow/builder.ts';
import type { Operand } from '../../flow/flow.ts';
import type { Node, NodeOf } from '../../tree/tree.ts';
import type { Context } from '../context.ts';
import type { Lowering } from '../lowering.ts';

/**
 * The signature has a letter for each operand: `w` where an integer literal means that machine word, and `v` where it
 * means a fixnum. `?` makes the letter before it optional, and `*` repeats it.
 */
export type Primitive = { readonly signature: string } & (
  | { value(lowering: Lowering, ...operands: Operand[]): Operand }
  | { test(flow: Builder, yes: Join, no: Join, ...operands: Operand[]): void }
  /** It decides when its operands are evaluated, or does not come back. */
  | { form(lowering: Lowering, node: NodeOf<'primitive'>, context: Context): void }
);

export type Primitives = Readonly<Record<string, Primitive>>;

/** The value of an operand that must be known at compile time. */
export function fixed(operand: Operand): number {
  if (operand.kind !== 'constant') throw new Error('a primitive needs a constant here');
  return operand.value;
}

/** The name in an operand that must be a quoted symbol. */
export function nameIn(node: Node): string {
  if (node.kind !== 'constant' || node.value.kind !== 'symbol') throw new Error('a primitive needs a symbol here');
  return node.value.name;
}
