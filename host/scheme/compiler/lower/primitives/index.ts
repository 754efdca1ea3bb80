import type { NodeOf } from '../../tree/tree.ts';
import { ALLOCATION } from './allocation.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { HINTS } from './hints.ts';
import { MACHINE } from './machine.ts';
import { MEMORY } from './memory.ts';
import { PREDICATES } from './predicates.ts';
import type { Primitive } from './primitive.ts';

/** The signatures of the primitives that the simplifier removes. */
const SIMPLIFIED = { '%word': 'w', '%invoke': 'vvv*', '%spread': 'vv' };

interface Row {
  readonly primitive?: Primitive;
  readonly letters: string;
  readonly least: number;
  readonly most: number;
}

let table: Map<string, Row> | undefined;

/** Built on first use, because the primitives and the lowering import each other. */
function rows(): Map<string, Row> {
  const row = (signature: string, primitive?: Primitive): Row => {
    const letters = signature.replace(/[?*]/, '');
    const least = letters.length - Number(letters !== signature);
    return { primitive, letters, least, most: signature.includes('*') ? Infinity : letters.length };
  };
  return (table ??= new Map([
    ...Object.entries(SIMPLIFIED).map(([name, signature]) => [name, row(signature)] as const),
    ...Object.entries({ ...ALLOCATION, ...ARITHMETIC, ...HINTS, ...MACHINE, ...MEMORY, ...PREDICATES }).map(
      ([name, primitive]) => [name, row(primitive.signature, primitive)] as const,
    ),
  ]));
}

export function isPrimitive(name: string): boolean {
  return rows().has(name);
}

export function takesWord(name: string, position: number): boolean {
  const { letters } = rows().get(name)!;
  return letters[Math.min(position, letters.length - 1)] === 'w';
}

/** Whether the last operand has the primitive's own continuation. */
export function endsInTail(name: string): boolean {
  return Object.hasOwn(HINTS, name);
}

export function primitiveFor({ name, operands }: NodeOf<'primitive'>): Primitive {
  const { primitive, least, most } = rows().get(name)!;
  if (!primitive || operands.length < least || operands.length > most) throw new Error(`${name} is misused`);
  return primitive;
}
