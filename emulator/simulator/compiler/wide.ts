import type { Builder } from './builder.ts';
import { type Node, type ShiftOp, valueOf } from './node.ts';

/** A value of any width, as nodes side by side with the most significant first. */
export type Parts = readonly Node[];

export function widthOf(parts: Parts): number {
  return parts.reduce((sum, part) => sum + part.width, 0);
}

/** Logic of any width. Up to 64 bits a value is one node; beyond that it is worked on in 32-bit limbs. */
export class WideLogic {
  readonly #graph: Builder;

  constructor(graph: Builder) {
    this.#graph = graph;
  }

  /** Up to 64 bits, as one node. */
  field(parts: Parts, offset: number, width: number): Node {
    return this.#graph.concat(this.#graph.extract(parts, offset, width));
  }

  /** The limbs of a value, least significant first. */
  limbs(parts: Parts): Node[] {
    return limbSpans(widthOf(parts)).map(([offset, width]) => this.field(parts, offset, width));
  }

  /** Builds a value limb by limb, from the least significant. */
  build(width: number, limb: (offset: number, width: number) => Node): Parts {
    return limbSpans(width)
      .map((span) => limb(...span))
      .reverse();
  }

  constant(width: number, value: bigint): Parts {
    return this.build(width, (offset, size) =>
      this.#graph.constant(size, BigInt.asUintN(size, value >> BigInt(offset))),
    );
  }

  /** Applies an operation that treats each bit alike to values of one width. */
  limbwise(values: readonly Parts[], operation: (limbs: Node[]) => Node): Parts {
    return this.build(widthOf(values[0]), (offset, width) =>
      operation(values.map((parts) => this.field(parts, offset, width))),
    );
  }

  addOrSub(op: 'add' | 'sub', a: Parts, b: Parts): Parts {
    const graph = this.#graph;
    if (widthOf(a) <= 64) return this.limbwise([a, b], ([x, y]) => graph.binary(op, x, y));
    let carry = graph.constant(1, 0);
    return this.limbwise([a, b], ([x, y]) => {
      const total = [x, y, carry].map((term) => graph.zext(term, x.width + 1)).reduce((p, q) => graph.binary(op, p, q));
      carry = graph.slice(total, x.width, 1);
      return graph.slice(total, 0, x.width);
    });
  }

  mul(a: Parts, b: Parts): Parts {
    const graph = this.#graph;
    const width = widthOf(a);
    if (width <= 64) return this.limbwise([a, b], ([x, y]) => graph.binary('mul', x, y));
    const [xs, ys] = [a, b].map((parts) => this.limbs(parts).map((limb) => graph.zext(limb, 64)));
    const sums = xs.map(() => graph.constant(32, 0));
    for (const [i, x] of xs.entries()) {
      let carry = graph.constant(32, 0);
      for (let j = 0; i + j < sums.length; j++) {
        const product = graph.binary('mul', x, ys[j]);
        const total = [sums[i + j], carry].reduce(
          (sum, term) => graph.binary('add', sum, graph.zext(term, 64)),
          product,
        );
        [sums[i + j], carry] = [graph.slice(total, 0, 32), graph.slice(total, 32, 32)];
      }
    }
    return graph.extract(sums.reverse(), 0, width);
  }

  compare(op: 'eq' | 'ult' | 'slt', a: Parts, b: Parts): Node {
    const graph = this.#graph;
    const [xs, ys] = [this.limbs(a), this.limbs(b)];
    let below = graph.constant(1, Number(op === 'eq'));
    for (const [i, x] of xs.entries()) {
      const tied = graph.binary('and', graph.compare('eq', x, ys[i]), below);
      below = op === 'eq' ? tied : graph.binary('or', graph.compare(i === xs.length - 1 ? op : 'ult', x, ys[i]), tied);
    }
    return below;
  }

  sext(a: Parts, width: number): Parts {
    const graph = this.#graph;
    const from = widthOf(a);
    if (width <= 64) return [graph.sext(graph.concat(a), width)];
    return [...this.build(width - from, (_, size) => graph.sext(this.field(a, from - 1, 1), size)), ...a];
  }

  shift(op: ShiftOp, a: Parts, amount: Parts): Parts {
    const graph = this.#graph;
    const distance = this.#saturate(amount);
    const fixed = valueOf(distance);
    if (fixed !== undefined) return this.#shiftBy(op, a, Number(fixed));
    if (widthOf(a) <= 64) return [graph.shift(op, graph.concat(a), distance)];
    for (let bit = 0; bit < distance.significant; bit++) {
      const taken = graph.slice(distance, bit, 1);
      a = this.limbwise([this.#shiftBy(op, a, 2 ** bit), a], ([shifted, kept]) => graph.mux(taken, shifted, kept));
    }
    return a;
  }

  #shiftBy(op: ShiftOp, a: Parts, distance: number): Parts {
    const width = widthOf(a);
    const gone = Math.min(distance, op === 'sar' ? width - 1 : width);
    if (gone === 0) return a;
    const kept = this.#graph.extract(a, op === 'shl' ? 0 : gone, width - gone);
    if (op === 'sar') return this.sext(kept, width);
    return op === 'shl' ? [...kept, ...this.constant(gone, 0n)] : [...this.constant(gone, 0n), ...kept];
  }

  /** A shift amount in 32 bits, which still shifts everything out if the real one does. */
  #saturate(amount: Parts): Node {
    const graph = this.#graph;
    const excess = widthOf(amount) - 32;
    if (excess <= 0) return graph.concat(amount);
    const fits = this.compare('eq', graph.extract(amount, 32, excess), this.constant(excess, 0n));
    return graph.mux(fits, this.field(amount, 0, 32), graph.constant(32, 2 ** 31));
  }
}

function limbSpans(width: number): [offset: number, width: number][] {
  if (width <= 64) return [[0, width]];
  return Array.from({ length: Math.ceil(width / 32) }, (_, i) => [32 * i, Math.min(32, width - 32 * i)]);
}
