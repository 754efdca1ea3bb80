/** Making objects, and saying where they should be. */
import {
  header,
  HEADER,
  objectBytes,
  TAG_MASK,
  TAGS,
  TYPES,
  WORD_BYTES,
} from '../../../../../hdl/processor/architecture/objects.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import type { Instruction } from '../../../../assembler/program.ts';
import { constant } from '../../flow/builder.ts';
import { REACH, type Operand } from '../../flow/flow.ts';
import type { Lowering } from '../lowering.ts';
import { allocate, goesOnStack, guard } from '../objects.ts';
import { compare } from './predicates.ts';
import { fixed, type Primitives } from './primitive.ts';

function make(lowering: Lowering, type: number, fields: readonly Operand[]): Operand {
  const first = constant(header(type, WORD_BYTES * fields.length), true);
  return allocate(lowering, type === TYPES.vector ? TAGS.vector : TAGS.other, [first, ...fields]);
}

export const ALLOCATION: Primitives = {
  '%cons': { signature: 'vv', value: (lowering, car, cdr) => allocate(lowering, TAGS.pair, [car, cdr]) },
  /** The last operand is the tail. */
  '%list': {
    signature: 'vv*',
    value: (lowering, ...items) => items.reduceRight((tail, item) => allocate(lowering, TAGS.pair, [item, tail])),
  },
  '%vector': { signature: 'v*', value: (lowering, ...items) => make(lowering, TYPES.vector, items) },
  '%record': { signature: 'vv*', value: (lowering, ...fields) => make(lowering, TYPES.record, fields) },
  '%make': { signature: 'wv*', value: (lowering, type, ...fields) => make(lowering, fixed(type), fields) },
  '%make-raw': {
    signature: 'ww*',
    value(lowering, type, ...words) {
      if (!(fixed(type) & HEADER.raw)) throw new Error('%make-raw needs a raw type');
      return make(lowering, fixed(type), words);
    },
  },
  /** Whether an object with so many bytes after its header would be made in the frame. */
  '%room?': {
    signature: 'w',
    form(lowering, node, context) {
      const [payload] = lowering.operands(node);
      if (context.kind !== 'test') throw new Error('%room? is a test');
      const fits = fixed(payload) <= HEADER.maxBytes && goesOnStack(lowering, objectBytes(fixed(payload)));
      const { flow, linkage } = lowering;
      lowering.room = node;
      // The plan may choose either way, so the survey for it must see both.
      if (fits && linkage.isSurvey)
        compare(flow, 'eq', context.yes, context.no, { kind: 'register', number: 1 }, payload);
      else flow.jump(fits ? context.yes : context.no);
    },
  },
  /** `(%reserve tag header payload)`, only where `(%room? payload)` holds. It must be filled before any call. */
  '%reserve': {
    signature: 'www',
    value(lowering, tag, first, payload) {
      lowering.flow.origin = lowering.room;
      return allocate(lowering, fixed(tag), [first], objectBytes(fixed(payload)));
    },
  },
  /** `(%tagged address tag)` is the pointer to an object that the library has laid out in the heap. */
  '%tagged': {
    signature: 'ww',
    value({ flow }, address, tag) {
      const result = flow.temp(REACH.HEAP, { mask: TAG_MASK, bits: fixed(tag) });
      const tagged = (d: number, a: number): Instruction => op.ori(d, a, fixed(tag));
      return flow.add({ kind: 'machine', name: 'object', allocates: true, make: tagged }, [address], result);
    },
  },
  /** Takes so many bytes of the stack cache, for a handler to fill. */
  '%claim!': {
    signature: 'w',
    value: ({ flow }, bytes) => flow.add({ kind: 'claim', bytes: fixed(bytes) }, [], undefined) ?? constant(0),
  },
  '%evict': { signature: 'v', value: ({ flow }, value) => guard(flow, [value], REACH.HEAP, 'store')[0] },
  '%evict-for-capture': {
    signature: 'v',
    value: ({ flow }, value) => (flow.placement === 'frame' ? guard(flow, [value], REACH.HEAP, 'capture')[0] : value),
  },
  '%static-bytes': {
    signature: 'w',
    value: ({ linkage }, length) => linkage.statics.datum({ kind: 'bytevector', bytes: new Uint8Array(fixed(length)) }),
  },
  /** A pair whose car is the list of the symbols in the program. */
  '%static-symbols': { signature: '', value: ({ linkage }) => linkage.statics.symbolList() },
};
