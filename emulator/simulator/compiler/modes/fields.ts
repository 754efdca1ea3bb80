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

/** The values of the fields in some pairs of consecutive cycles. Samples `2i` and `2i + 1` are a pair. */
export class Samples {
  readonly columns: ReadonlyMap<Field, Uint8Array>;
  readonly capacity: number;
  /** How many have been taken. The latest replace the earliest. */
  taken = 0;

  constructor(fields: readonly Field[], capacity: number) {
    this.columns = new Map(fields.map((field) => [field, new Uint8Array(capacity)]));
    this.capacity = capacity;
  }

  take(words: Uint32Array): void {
    const index = this.taken++ % this.capacity;
    for (const [{ address, shift, mask }, column] of this.columns) column[index] = (words[address] >>> shift) & mask;
  }

  /** The indices of the latest `count` samples, or of all. */
  latest(count = this.capacity): number[] {
    const length = Math.min(count, this.taken);
    return Array.from({ length }, (_, i) => (this.taken - length + i) % this.capacity);
  }

  /** Those of `indices` that are in none of the modes. */
  outside(modes: readonly Mode[], indices: readonly number[]): number[] {
    const tests = modes.map((mode) => [...mode].map(([field, value]) => ({ column: this.columns.get(field)!, value })));
    return indices.filter((i) => !tests.some((all) => all.every(({ column, value }) => column[i] === value)));
  }
}
