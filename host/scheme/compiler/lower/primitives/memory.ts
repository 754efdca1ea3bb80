/** Loads and stores: in objects, with the checks that lazy allocation needs, and at plain addresses. */
import { TAGS } from '../../../../../hdl/processor/architecture/objects.ts';
import { decide, NO_POINTER } from '../../flow/bits.ts';
import { constant, UNSPECIFIED, type Builder } from '../../flow/builder.ts';
import { REACH, type Access, type Operand, type Temp } from '../../flow/flow.ts';
import { afterStore, recall, withLoad } from '../../flow/loads.ts';
import { compute, fixed, type Primitive, type Primitives } from './primitive.ts';

/** Eviction leaves the contents of a closure in place, and they never change, so its old address is as good. */
function staleTag(flow: Builder, base: Operand, tag: number | undefined): number | undefined {
  return flow.placement === 'frame' && flow.reach(base) > REACH.HEAP && tag !== TAGS.procedure ? tag : undefined;
}

/** From an object or a global variable. What is at hand is not loaded again, and `result` then goes unused. */
export function loadFrom(
  flow: Builder,
  base: Operand,
  tag: number | undefined,
  offset: Operand,
  width: Access['width'],
  result: Temp,
): Operand {
  const address = { base, offset, width };
  const earlier = recall(flow.loads, address);
  if (earlier && 'raw' in earlier && earlier.raw === result.raw) return earlier;
  flow.loads = withLoad(flow.loads, { ...address, value: result });
  return flow.add({ kind: 'load', width, staleTag: staleTag(flow, base, tag) }, [base, offset], result);
}

export function storeValue(flow: Builder, base: Operand, offset: Operand, value: Operand, tag?: number): void {
  const content = flow.reach(value) > REACH.HEAP ? 'checked' : 'value';
  const mayPoint = value.kind === 'temp' && !decide(flow.known(value), NO_POINTER);
  const access = { width: 4, staleTag: staleTag(flow, base, tag) } as const;
  const address = { base, offset, width: 4 } as const;
  const others = afterStore(flow.loads, address);
  flow.add({ kind: 'store', content, mayPoint, ...access }, [base, offset, value], undefined);
  // A checked store may evict its value, so a load would give one that reaches less far.
  flow.loads = content === 'value' ? withLoad(others, { ...address, value }) : others;
}

function displacement(flow: Builder, tag: Operand, offset: Operand, index: Operand = constant(0)): Operand {
  return compute(flow, 'add', [index, constant(fixed(offset) - fixed(tag))]);
}

/** `(%field object tag offset index)`. The index is optional, and in bytes, so a fixnum counts words. */
function field(width: Access['width'], raw: boolean): Primitive {
  return {
    signature: 'vwwv?',
    value({ flow }, object, tag, offset, index?: Operand) {
      const result = raw ? flow.rawTemp() : flow.tempFor(flow.origin!, flow.fetched(flow.reach(object)));
      return loadFrom(flow, object, fixed(tag), displacement(flow, tag, offset, index), width, result);
    },
  };
}

/** `(%set-field! object tag offset content index)`. */
function setField(width: Access['width'], raw: boolean): Primitive {
  return {
    signature: raw ? 'vwwwv?' : 'vwwvv?',
    value({ flow }, object, tag, offset, content, index?: Operand) {
      const where = displacement(flow, tag, offset, index);
      const access = { width, staleTag: staleTag(flow, object, fixed(tag)) };
      if (raw) flow.add({ kind: 'store', content: 'raw', ...access }, [object, where, content], undefined);
      else storeValue(flow, object, where, content, fixed(tag));
      return UNSPECIFIED;
    },
  };
}

function load(width: Access['width']): Primitive {
  return {
    signature: 'ww',
    value: ({ flow }, base, offset) => flow.add({ kind: 'load', width }, [base, offset], flow.rawTemp()),
  };
}

function store(width: Access['width']): Primitive {
  return {
    signature: 'www',
    value({ flow }, ...operands) {
      flow.add({ kind: 'store', width, content: 'raw' }, operands, undefined);
      return UNSPECIFIED;
    },
  };
}

export const MEMORY: Primitives = {
  '%field': field(4, false),
  '%raw-field': field(4, true),
  '%byte-field': field(1, true),
  '%set-field!': setField(4, false),
  '%set-raw-field!': setField(4, true),
  '%set-byte-field!': setField(1, true),
  '%load': load(4),
  '%load-byte': load(1),
  '%store!': store(4),
  '%store-byte!': store(1),
};
