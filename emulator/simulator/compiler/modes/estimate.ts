import { liveNodes } from '../graph.ts';
import { type Effects, fold, type Node, rootsOf } from '../node.ts';
import type { Mode } from './fields.ts';

const UNKNOWN = -1;
/** What it costs to compute and test a condition, besides its arguments. */
const TEST = 2;

/** Counts the nodes and effects that a mode would leave, without building them. It is asked thousands of times. */
export class Estimator {
  readonly #nodes: readonly Node[];
  readonly #effects: Effects;
  /** Of the nodes of up to 31 bits that are constant. */
  readonly #values: Int32Array;
  readonly #constants: Int32Array;
  readonly #assumed: Int32Array;
  /** For each node, the earliest that is equal to it. */
  readonly #same: Int32Array;
  readonly #live: Uint8Array;

  constructor(nodes: readonly Node[], effects: Effects) {
    this.#nodes = liveNodes(nodes, rootsOf(effects)).filter(({ kind }) => kind.op !== 'const');
    this.#effects = effects;
    this.#constants = Int32Array.from(nodes, ({ kind, width }) =>
      kind.op === 'const' && width < 32 ? Number(kind.value) : UNKNOWN,
    );
    this.#values = new Int32Array(nodes.length);
    this.#assumed = new Int32Array(nodes.length);
    this.#same = Int32Array.from(nodes, ({ id }) => id);
    this.#live = new Uint8Array(nodes.length);
  }

  cost(mode: Mode): number {
    const [nodes, values, same, live] = [this.#nodes, this.#values, this.#same, this.#live.fill(0)];
    values.set(this.#constants);
    const [assumed, tested] = [this.#assumed.fill(UNKNOWN), [] as Node[]];
    for (const [{ node, state }, value] of mode) (state ? values : assumed)[node.id] = value;
    for (const node of nodes) {
      same[node.id] = node.id;
      if (values[node.id] === UNKNOWN && node.args.length > 0) this.#simplify(node);
      if (values[node.id] !== UNKNOWN || assumed[node.id] === UNKNOWN) continue;
      values[node.id] = assumed[node.id];
      tested.push(node);
    }

    let cost = TEST * tested.length;
    for (const { id, args } of tested) {
      if (same[id] !== id) live[same[id]] = 1;
      else for (const arg of args) live[same[arg.id]] = 1;
    }
    const { stop, updates, writes } = this.#effects;
    if (stop) live[same[stop.id]] = 1;
    for (const { state, next } of updates) {
      if (same[next.id] === state.id || (values[next.id] !== UNKNOWN && values[next.id] === values[state.id])) continue;
      live[same[next.id]] = 1;
      cost++;
    }
    for (const { enable, index, value, mask = value } of writes) {
      if (values[enable.id] === 0) continue;
      live[same[enable.id]] = live[same[index.id]] = live[same[value.id]] = live[same[mask.id]] = 1;
      cost++;
    }
    for (let i = nodes.length - 1; i >= 0; i--) {
      const { id, args } = nodes[i];
      if (!live[id] || values[id] !== UNKNOWN) continue;
      for (const arg of args) live[same[arg.id]] = 1;
      cost++;
    }
    return cost;
  }

  #simplify(node: Node): void {
    const { id, kind, width, args } = node;
    const values = this.#values;
    const a = values[args[0].id];
    if (kind.op === 'choice') {
      if (a !== UNKNOWN) this.#equate(id, args[1 + kind.decision.table[a]]);
      else if (args.length === 3 && this.#areEqual(args[1], args[2])) this.#equate(id, args[1]);
    } else if (width === 1 && (kind.op === 'and' || kind.op === 'or')) {
      const [b, settles] = [values[args[1].id], kind.op === 'or' ? 1 : 0];
      if (a === settles || b === settles) values[id] = settles;
      else if (a !== UNKNOWN || b !== UNKNOWN) this.#equate(id, args[a === UNKNOWN ? 0 : 1]);
    } else if (a !== UNKNOWN && width < 32 && args.every((arg) => values[arg.id] !== UNKNOWN)) {
      if (kind.op === 'not') values[id] = a ^ (2 ** width - 1);
      else if (kind.op === 'eq') values[id] = Number(a === values[args[1].id]);
      else if (kind.op === 'member') values[id] = (kind.set >>> a) & 1;
      else values[id] = Number(fold(node, (arg) => BigInt(values[arg.id])) ?? UNKNOWN);
    }
  }

  #areEqual({ id: a }: Node, { id: b }: Node): boolean {
    return this.#same[a] === this.#same[b] || (this.#values[a] !== UNKNOWN && this.#values[a] === this.#values[b]);
  }

  #equate(id: number, other: Node): void {
    this.#values[id] = this.#values[other.id];
    this.#same[id] = this.#same[other.id];
  }
}
