/** Arithmetic on machine words, and on fixnums with and without checks. */
import { CHARACTER, FIXNUM } from '../../../../../hdl/processor/architecture/objects.ts';
import { A_FIXNUM, NO_POINTER, UNKNOWN, type Bits } from '../../flow/bits.ts';
import { constant, type Builder } from '../../flow/builder.ts';
import { REACH, type FixnumOperation, type Operand } from '../../flow/flow.ts';
import { testFixnums } from './predicates.ts';
import { compute, type Primitive, type Primitives } from './primitive.ts';

function operation(signature: string, name: string, value?: Bits): Primitive {
  return { signature, value: ({ flow }, ...operands) => compute(flow, name, operands, value) };
}

/** By a constant it multiplies (Granlund and Montgomery, "Division by Invariant Integers using Multiplication", §5). */
function divide(flow: Builder, a: Operand, b: Operand): Operand {
  if (b.kind !== 'constant' || b.value < 2) return compute(flow, 'divide', [a, b]);
  const divisor = BigInt(b.value);
  const reciprocal = (shift: bigint): bigint => (1n << (32n + shift)) / divisor + 1n;
  let shift = 0n;
  while (reciprocal(shift) * divisor - (1n << (32n + shift)) > 2n << shift) shift++;
  const factor = constant(Number(reciprocal(shift)), true);
  const high = compute(flow, 'multiplyHighSigned', [a, factor]);
  const product = factor.value < 0 ? compute(flow, 'add', [high, a]) : high;
  const floor = compute(flow, 'shiftRightSigned', [product, constant(Number(shift))]);
  return compute(flow, 'add', [floor, compute(flow, 'shiftRight', [a, constant(31)])]);
}

const EXACT: Readonly<Record<FixnumOperation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * (b >> FIXNUM.shift),
};

const isTwo = (operand: Operand): boolean => operand.kind === 'constant' && operand.value === 2 << FIXNUM.shift;

/** `(%checked+ a b otherwise)` evaluates `otherwise` unless both operands and the result are fixnums. */
function checked(name: FixnumOperation): Primitive {
  return {
    signature: 'vvv',
    form(lowering, node, context) {
      const { flow } = lowering;
      const [a, b] = lowering.operands({ ...node, operands: node.operands.slice(0, 2) });
      const [fixnums, fits, otherwise] = [flow.join(), flow.join(), flow.join()];
      testFixnums(flow, fixnums, otherwise, a, b);
      flow.resume(fixnums);
      if (a.kind === 'constant' && b.kind === 'constant') {
        const exact = EXACT[name](a.value, b.value);
        if (exact === (exact | 0)) lowering.deliver(constant(exact), context);
        else flow.jump(otherwise);
      } else if (flow.current) {
        const result = flow.temp(REACH.HEAP, A_FIXNUM);
        const doubled = name !== 'multiply' ? undefined : isTwo(a) ? b : isTwo(b) ? a : undefined;
        const ending = { kind: 'arithmetic', operation: doubled ? 'add' : name, result } as const;
        flow.end(ending, doubled ? [doubled, doubled] : [a, b], [flow.edge(fits), flow.edge(otherwise)]);
        flow.resume(fits);
        lowering.deliver(result, context);
      }
      flow.resume(otherwise);
      lowering.coldly(() => lowering.into(node.operands[2], context));
    },
  };
}

export const ARITHMETIC: Primitives = {
  '%+': operation('ww', 'add'),
  '%-': operation('ww', 'subtract'),
  '%borrow': operation('ww', 'borrow'),
  '%*': operation('ww', 'multiply'),
  '%*high': operation('ww', 'multiplyHigh'),
  '%/': { signature: 'ww', value: ({ flow }, a, b) => divide(flow, a, b) },
  '%u/': operation('ww', 'divideUnsigned'),
  '%and': operation('ww', 'and'),
  '%or': operation('ww', 'or'),
  '%xor': operation('ww', 'xor'),
  '%<<': operation('ww', 'shiftLeft'),
  '%u>>': operation('ww', 'shiftRight'),
  '%>>': operation('ww', 'shiftRightSigned'),
  '%leading-zeros': operation('w', 'leadingZeros'),
  '%copy': operation('w', 'move'),
  '%as-value': operation('w', 'move', UNKNOWN),
  '%as-immediate': operation('w', 'move', NO_POINTER),
  '%as-character': operation('w', 'move', { mask: CHARACTER.mask, bits: CHARACTER.tag }),
  '%as-fixnum': operation('w', 'move', A_FIXNUM),
  '%fx+': operation('vv', 'add', A_FIXNUM),
  '%fx-': operation('vv', 'subtract', A_FIXNUM),
  '%checked+': checked('add'),
  '%checked-': checked('subtract'),
  '%checked*': checked('multiply'),
};
