/** Decides where each object is made: lazily in the frame, or in the heap. */
import {
  CLOSURE,
  header,
  objectBytes,
  TAG_MASK,
  TAGS,
  TYPES,
  WORD_BYTES,
} from '../../../../hdl/processor/architecture/objects.ts';
import { HEADER_SHIFT, type Bits } from '../flow/bits.ts';
import { constant, type Builder } from '../flow/builder.ts';
import { REACH, type Operand, type Temp } from '../flow/flow.ts';
import type { EvictionReason } from '../program-info.ts';
import type { Procedure } from '../tree/tree.ts';
import type { Lowering } from './lowering.ts';
import { storeValue } from './primitives/memory.ts';

/** A frame's objects fill at most a quarter of the stack cache, and at most this. Further ones go to the heap. */
const MAX_FRAME_OBJECT_BYTES = 2048;

/** The same values, with those that point beyond `reach` evicted. */
export function guard(flow: Builder, values: readonly Operand[], reach: number, reason: EvictionReason): Operand[] {
  const guarded = new Map<Operand, Operand>();
  for (const value of values) {
    if (flow.reach(value) <= reach || guarded.has(value)) continue;
    guarded.set(value, flow.add({ kind: 'guard', reach, reason }, [value], flow.temp(reach, flow.known(value))));
  }
  return values.map((value) => guarded.get(value) ?? value);
}

/** A nursery takes no hint, because an object that went past it would force out all that it points at. */
function fitsOnStack({ flow, inHeap, linkage }: Lowering, bytes: number): boolean {
  if (bytes > Math.min(linkage.target.stackCache / 4, MAX_FRAME_OBJECT_BYTES) - flow.watermark) return false;
  return flow.placement === 'nursery' || (flow.placement === 'frame' && !inHeap);
}

/** Whether the object that `flow.origin` makes goes on the stack. Under a plan, the listing will say why. */
export function goesOnStack(lowering: Lowering, bytes: number): boolean {
  const { flow, inHeap } = lowering;
  const fits = fitsOnStack(lowering, bytes);
  if (!flow.plan) return fits;
  const { onStack, why } = (fits ? flow.plan.verdicts.get(flow.origin!) : undefined) ?? {
    onStack: false,
    why: inHeap ? 'a hint or a rare path puts it there' : 'the frame has no room for it',
  };
  flow.remark = `${onStack ? 'on the stack' : 'in the heap'}: ${why}`;
  return onStack;
}

/** An object that starts with `words`. Only one in the frame may be larger than they are. */
export function allocate(
  lowering: Lowering,
  tag: number,
  words: readonly Operand[],
  bytes = objectBytes(WORD_BYTES * (words.length - 1)),
): Temp {
  const { flow } = lowering;
  const onStack = goesOnStack(lowering, bytes);
  const reach = !onStack ? REACH.HEAP : flow.placement === 'frame' ? (flow.watermark += bytes) : REACH.OLDER;
  const contents = onStack ? words : guard(flow, words, REACH.HEAP, 'store');
  const object = flow.temp(reach, bitsOf(tag, words[0]));
  object.origin = flow.origin;
  return flow.add({ kind: 'allocate', tag, bytes, reach }, contents, object);
}

function bitsOf(tag: number, first: Operand): Bits {
  if (tag === TAGS.pair || first.kind !== 'constant') return { mask: TAG_MASK, bits: tag };
  return { mask: TAG_MASK | (0xff << HEADER_SHIFT), bits: tag | ((first.value & 0xff) << HEADER_SHIFT) };
}

/** From a closure's tagged pointer to one of its free variables. */
export function closureOffset(index: number): Operand {
  return constant(CLOSURE.variables + WORD_BYTES * index - TAGS.procedure);
}

/** Closures that point at one another would break the TRO at once, so they start in the heap. */
export function makeClosures(lowering: Lowering, group: readonly Procedure[]): void {
  if (group.length > 1 && !lowering.inHeap) return lowering.withHeapHint(() => makeClosures(lowering, group));
  const { flow, linkage } = lowering;
  const unmade = new Set(group.map(({ variable }) => variable));
  const holes = group.map((procedure) => {
    const { free, variable, escapes, at } = procedure;
    flow.at = at;
    flow.origin = procedure;
    const code: Operand = escapes ? { kind: 'address', label: linkage.entry(procedure) } : constant(0);
    const values = free.map((other) => (unmade.has(other) ? constant(0) : lowering.variable(other)));
    const first = constant(header(TYPES.closure, WORD_BYTES * (1 + free.length)), true);
    const closure = allocate(lowering, TAGS.procedure, [first, code, ...values]);
    lowering.bind([variable], [closure]);
    const missing = free.flatMap((other, index) => (unmade.has(other) ? [{ closure, index, other }] : []));
    unmade.delete(variable);
    return missing;
  });
  for (const { closure, index, other } of holes.flat()) {
    storeValue(flow, closure, closureOffset(index), lowering.variable(other));
  }
}
