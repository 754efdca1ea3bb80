/** The operations from which the library is built. docs/runtime.md lists them. */
import type { Bits } from '../../flow/bits.ts';
import { constant, type Builder, type Join } from '../../flow/builder.ts';
import { REACH, type Operand } from '../../flow/flow.ts';
import { OPERATIONS } from '../../flow/operations.ts';
import type { Node, NodeOf } from '../../tree/tree.ts';
import type { Context, Lowering } from '../lowering.ts';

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

/** The result is raw, unless `value` gives what is known of it as a Scheme value. */
export function compute(flow: Builder, name: string, operands: readonly Operand[], value?: Bits): Operand {
  const { fold, commutes, neutral } = OPERATIONS[name];
  const [a, b = constant(0)] = operands;
  const folded = a.kind === 'constant' && b.kind === 'constant' ? fold(a.value, b.value) : undefined;
  if (folded !== undefined) return constant(folded, !value);
  if (commutes && a.kind === 'constant') return compute(flow, name, [b, a], value);
  if (b.kind === 'constant' && b.value === neutral) return compute(flow, 'move', [a], value);
  return flow.add(
    { kind: 'compute', operation: name },
    operands,
    value ? flow.temp(REACH.HEAP, value) : flow.rawTemp(),
  );
}
