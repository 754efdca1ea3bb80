/** Primitives that only say how to compile their operand, which has their continuation. */
import type { Primitives } from './primitive.ts';

export const HINTS: Primitives = {
  '%cold': {
    signature: 'v',
    form: (lowering, { operands }, context) => lowering.coldly(() => lowering.into(operands[0], context)),
  },
  '%heap': {
    signature: 'v',
    form: (lowering, { operands }, context) => lowering.withHeapHint(() => lowering.into(operands[0], context)),
  },
};
