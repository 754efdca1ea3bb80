import type { Node } from '../node.ts';

/** Wider than these, a register or a piece of one is more likely data than control. */
const REGISTER_BITS = 8;
const SLICE_BITS = 4;

/** A few bits of a register or an input, or a computed condition, and where in one word of storage to sample it. */
export interface Field {
  readonly node: Node;
  /** The register or input, which is `node` itself unless that is a slice. A condition has none. */
  readonly state?: Node;
  readonly address: number;
  readonly shift: number;
  readonly mask: number;
}

/** A situation in which a design spends much of its time: the values that some fields have in it. */
export type Mode = ReadonlyMap<Field, number>;

export function findFields(nodes: readonly Node[]): Field[] {
  return nodes.flatMap((node): Field[] => {
    const [state, offset] = node.kind.op === 'slice' ? [node.args[0], node.kind.offset] : [node, 0];
    if (state.kind.op !== 'state' || node.width > (state === node ? REGISTER_BITS : SLICE_BITS)) return [];
    const [address, shift] = [state.kind.address + (offset >> 5), offset % 32];
    return shift + node.width > 32 ? [] : [{ node, state, address, shift, mask: 2 ** node.width - 1 }];
  });
}

/** The samples, by field. */
export interface Evidence {
  readonly columns: ReadonlyMap<Field, Uint8Array>;
  latest(): number[];
}
