import type { Program } from '../effects.ts';
import { liveNodes } from '../graph.ts';
import { type Effects, fold, type Node, rootsOf } from '../node.ts';
import { planTasks } from '../plan-tasks.ts';
import { operandsOf } from '../task.ts';
import type { Mode } from './fields.ts';

const UNKNOWN = -1;
/** What it costs to compute and test a condition, besides its arguments. */
const TEST = 2;

/** How the estimator simplifies a node. */
const Rule = { none: 0, choice: 1, and: 2, or: 3, fold: 4 } as const;

/**
 * Counts the nodes and effects that a mode would leave, without building them. It is asked thousands of times, so it
 * keeps the graph in flat arrays.
 */
export class Estimator {
  readonly #nodes: readonly Node[];
  readonly #effects: Effects;
  readonly #weights: Float64Array;
  /** The ids of the live nodes that are not constant, in dependency order. */
  readonly #order: Int32Array;
  readonly #rules: Uint8Array;
  /** The arguments of all the nodes, and where each one's begin. */
  readonly #args: Int32Array;
  readonly #starts: Int32Array;
  /** Of the nodes of up to 31 bits that are constant. */
  readonly #values: Int32Array;
  readonly #constants: Int32Array;
  readonly #assumed: Int32Array;
  /** For each node, the earliest that is equal to it. */
  readonly #same: Int32Array;
  readonly #live: Uint8Array;

  /** A node counts as one, unless it has a weight. */
  constructor({ graph: { nodes }, effects }: Program, weights?: Float64Array) {
    const live = liveNodes(nodes, rootsOf(effects)).filter(({ kind }) => kind.op !== 'const');
    this.#nodes = nodes;
    this.#effects = effects;
    this.#weights = weights ?? new Float64Array(nodes.length).fill(1);
    this.#order = Int32Array.from(live, ({ id }) => id);
    this.#rules = Uint8Array.from(nodes, ruleFor);
    this.#args = Int32Array.from(nodes.flatMap(({ args }) => args.map(({ id }) => id)));
    this.#starts = new Int32Array(nodes.length + 1);
    for (const { id, args } of nodes) this.#starts[id + 1] = this.#starts[id] + args.length;
    this.#constants = Int32Array.from(nodes, ({ kind, width }) =>
      kind.op === 'const' && width < 32 ? Number(kind.value) : UNKNOWN,
    );
    this.#values = new Int32Array(nodes.length);
    this.#assumed = new Int32Array(nodes.length);
    this.#same = Int32Array.from(nodes, ({ id }) => id);
    this.#live = new Uint8Array(nodes.length);
  }

  cost(mode: Mode): number {
    this.#values.set(this.#constants);
    this.#assumed.fill(UNKNOWN);
    this.#live.fill(0);
    mode.forEach((value, { node, state }) => ((state ? this.#values : this.#assumed)[node.id] = value));
    return TEST * this.#propagate() + this.#countEffects() + this.#countNodes();
  }

  /** Finds what is constant or equal to another node, and returns how many conditions must be tested. */
  #propagate(): number {
    const [order, values, assumed, same] = [this.#order, this.#values, this.#assumed, this.#same];
    let tests = 0;
    for (let i = 0; i < order.length; i++) {
      const id = order[i];
      same[id] = id;
      if (values[id] === UNKNOWN) this.#simplify(id);
      if (values[id] !== UNKNOWN || assumed[id] === UNKNOWN) continue;
      values[id] = assumed[id];
      if (same[id] === id) this.#needArguments(id);
      else this.#live[same[id]] = 1;
      tests++;
    }
    return tests;
  }

  #countEffects(): number {
    const [values, same, live] = [this.#values, this.#same, this.#live];
    const { stop, exits = [], updates, writes } = this.#effects;
    let count = 0;
    if (stop) live[same[stop.id]] = 1;
    for (const { id } of exits) live[same[id]] = 1;
    for (const { state, held = state, next } of updates) {
      if (this.#areEqual(next.id, held.id)) continue;
      live[same[next.id]] = 1;
      count++;
    }
    for (const { enable, index, value, mask = value } of writes) {
      if (values[enable.id] === 0) continue;
      live[same[enable.id]] = live[same[index.id]] = live[same[value.id]] = live[same[mask.id]] = 1;
      count++;
    }
    return count;
  }

  #countNodes(): number {
    let count = 0;
    for (let i = this.#order.length - 1; i >= 0; i--) {
      const id = this.#order[i];
      if (!this.#live[id] || this.#values[id] !== UNKNOWN) continue;
      this.#needArguments(id);
      count += this.#weights[id];
    }
    return count;
  }

  #needArguments(id: number): void {
    for (let at = this.#starts[id]; at < this.#starts[id + 1]; at++) this.#live[this.#same[this.#args[at]]] = 1;
  }

  #simplify(id: number): void {
    const rule = this.#rules[id];
    if (rule === Rule.none) return;
    const values = this.#values;
    const args = this.#args;
    const at = this.#starts[id];
    const a = values[args[at]];
    if (rule === Rule.choice) {
      if (a !== UNKNOWN) this.#equate(id, args[at + 1 + (this.#nodes[id].kind as Choice).decision.table[a]]);
      else if (this.#starts[id + 1] === at + 3 && this.#areEqual(args[at + 1], args[at + 2]))
        this.#equate(id, args[at + 1]);
    } else if (rule !== Rule.fold) {
      const b = values[args[at + 1]];
      const settles = Number(rule === Rule.or);
      if (a === settles || b === settles) values[id] = settles;
      else if (a !== UNKNOWN || b !== UNKNOWN) this.#equate(id, args[a === UNKNOWN ? at : at + 1]);
    } else if (a !== UNKNOWN) values[id] = this.#fold(this.#nodes[id], a);
  }

  /** `a` is the value of the first argument. */
  #fold(node: Node, a: number): number {
    const { kind, width, args } = node;
    const values = this.#values;
    if (kind.op === 'not') return a ^ (2 ** width - 1);
    if (kind.op === 'member') return (kind.set >>> a) & 1;
    if (args.some(({ id }) => values[id] === UNKNOWN)) return UNKNOWN;
    return Number(
      kind.op === 'eq' ? a === values[args[1].id] : (fold(node, ({ id }) => BigInt(values[id])) ?? UNKNOWN),
    );
  }

  #areEqual(a: number, b: number): boolean {
    return this.#same[a] === this.#same[b] || (this.#values[a] !== UNKNOWN && this.#values[a] === this.#values[b]);
  }

  #equate(id: number, other: number): void {
    this.#values[id] = this.#values[other];
    this.#same[id] = this.#same[other];
  }
}

type Choice = Extract<Node['kind'], { op: 'choice' }>;

function ruleFor({ kind: { op }, width, args }: Node): number {
  if (op === 'choice' || (width === 1 && (op === 'and' || op === 'or'))) return Rule[op];
  return width < 32 && args.length > 0 ? Rule.fold : Rule.none;
}

/** For each node, the share of the cycles in which it is computed. A recalled one counts for its load, or its branch. */
export function sharesOf(program: Program): Float64Array {
  const profile = program.profile!;
  const shares = new Float64Array(program.graph.nodes.length);
  const recall = ({ id, kind }: Node, cost: () => number): void => {
    if (kind.op === 'recall') shares[id] = Math.max(shares[id], cost());
  };
  for (const { action, guard } of planTasks(program)) {
    if ('node' in action) shares[action.node.id] = Math.min(1, shares[action.node.id] + profile.share(guard));
    for (const operand of operandsOf(action)) recall(operand, () => 0.5 * profile.share(guard));
    for (const [i, { decision }] of guard.entries())
      recall(decision.selector, () => 1.5 * profile.share(guard.slice(0, i)));
  }
  return shares;
}
