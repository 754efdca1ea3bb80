import type { NodeOf } from '../../tree/tree.ts';
import { ALLOCATION } from './allocation.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { MACHINE } from './machine.ts';
import { MEMORY } from './memory.ts';
import { PREDICATES } from './predicates.ts';
import type { Primitive, Primitives } from './primitive.ts';

/** Primitives that only say how to compile their operand, which has their continuation. */
const HINTS: Primitives = {
  '%cold': {
    signature: 'v',
    form: (lowering, { operands }, context) => lowering.coldly(() => lowering.into(operands[0], context)),
  },
  '%heap': {
    signature: 'v',
    form: (lowering, { operands }, context) => lowering.withHeapHint(() => lowering.into(operands[0], context)),
  },
};

/** The signatures of the primitives that the simplifier removes. */
const SIMPLIFIED = { '%word': 'w', '%invoke': 'vvv*', '%spread': 'vv' };

interface Row {
  readonly primitive?: Primitive;
  readonly letters: string;
  readonly least: number;
  readonly most: number;
}

function row(signature: string, primitive?: Primitive): Row {
  const letters = signature.replace(/[?*]/, '');
  const least = letters.length - Number(letters !== signature);
  return { primitive, letters, least, most: signature.includes('*') ? Infinity : letters.length };
}

const ROWS = new Map([
  ...Object.entries(SIMPLIFIED).map(([name, signature]) => [name, row(signature)] as const),
  ...Object.entries({ ...ALLOCATION, ...ARITHMETIC, ...HINTS, ...MACHINE, ...MEMORY, ...PREDICATES }).map(
    ([name, primitive]) => [name, row(primitive.signature, primitive)] as const,
  ),
]);

export function isPrimitive(name: string): boolean {
  return ROWS.has(name);
}

export function takesWord(name: string, position: number): boolean {
  const { letters } = ROWS.get(name)!;
  return letters[Math.min(position, letters.length - 1)] === 'w';
}

/** Whether the last operand has the primitive's own continuation. */
export function endsInTail(name: string): boolean {
  return Object.hasOwn(HINTS, name);
}

export function primitiveFor({ name, operands }: NodeOf<'primitive'>): Primitive {
  const { primitive, least, most } = ROWS.get(name)!;
  if (!primitive || operands.length < least || operands.length > most) throw new Error(`${name} is misused`);
  return primitive;
}
