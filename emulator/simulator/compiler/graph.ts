import { DesignError } from '../../../hdl/language/elaboration/site.ts';
import { type Column, type Decision, fold, type Node, type NodeKind, valueOf } from './node.ts';

/** About as many as fit in the largest function that V8 compiles. */
const MOST_NODES = 1_000_000;

/** `limit` is what a cycle has too much of. */
export function tooLarge(limit: string): DesignError {
  return new DesignError(`the compiled engine allows a cycle at most ${limit}; use { engine: 'plain' }`, null);
}

/** Makes nodes, folding constants and never making the same node twice. The rules of algebra are in `Builder`. */
export class Graph {
  /** In dependency order. Some may be dead. */
  readonly nodes: Node[] = [];
  readonly #known = new Map<string, Node>();
  readonly #decisions = new Map<number | string, Decision>();

  constant(width: number, value: bigint | number): Node {
    return this.#intern({ op: 'const', value: BigInt(value) }, width, [], value);
  }

  state(address: number, width: number): Node {
    return this.#intern({ op: 'state', address }, width, [], address);
  }

  recall(offset: number, width: number): Node {
    return this.#intern({ op: 'recall', offset }, width, [], offset);
  }

  read(column: Column, width: number, index: Node): Node {
    return this.make({ op: 'read', column }, width, [index], column.base);
  }

  decision(selector: Node, table: readonly number[] = [0, 1]): Decision {
    const isPlain = table.length === 2 && table[0] === 0 && table[1] === 1;
    const key = isPlain ? selector.id : `${selector.id}:${table.join()}`;
    let decision = this.#decisions.get(key);
    if (!decision) {
      decision = { id: this.#decisions.size, selector, table, arms: Math.max(...table) + 1 };
      this.#decisions.set(key, decision);
    }
    return decision;
  }

  protected makeChoice(decision: Decision, arms: readonly Node[]): Node {
    return this.#intern({ op: 'choice', decision }, arms[0].width, [decision.selector, ...arms], decision.id);
  }

  /** `detail` tells apart nodes whose kinds differ in more than their `op`. */
  protected make(kind: NodeKind, width: number, args: readonly Node[], detail = 0): Node {
    const isConstant = args.every((arg) => arg.kind.op === 'const');
    const value = isConstant ? fold({ kind, width, args }, (arg) => valueOf(arg)!) : undefined;
    return value === undefined ? this.#intern(kind, width, args, detail) : this.constant(width, value);
  }

  #intern(kind: NodeKind, width: number, args: readonly Node[], detail: number | bigint): Node {
    let key = `${kind.op}${width}:${detail}`;
    for (const arg of args) key += `,${arg.id}`;
    let node = this.#known.get(key);
    if (!node) {
      const significant = Math.min(width, unmaskedBits(kind, width, args));
      const height = kind.op === 'choice' ? 1 + Math.max(...args.slice(1).map((arm) => arm.height)) : 0;
      node = { id: this.nodes.length, kind, width, args, significant, height, name: undefined };
      if (this.nodes.push(node) > MOST_NODES)
        throw tooLarge(`${MOST_NODES.toLocaleString('en-US')} operations on machine words`);
      this.#known.set(key, node);
    }
    return node;
  }
}

/** A bound on the bits of a result before it is cut to its width. Where it is within the width, no mask is needed. */
export function unmaskedBits(kind: NodeKind, width: number, args: readonly Node[]): number {
  const [a, b] = args;
  switch (kind.op) {
    case 'const':
      return kind.value === 0n ? 0 : kind.value.toString(2).length;
    case 'and':
      return Math.min(a.significant, b.significant);
    case 'or':
    case 'xor':
      return Math.max(a.significant, b.significant);
    case 'add':
      return Math.max(a.significant, b.significant) + 1;
    case 'mul':
      return a.significant + b.significant;
    case 'shl':
      return a.significant + 2 ** b.significant - 1;
    case 'shr':
      return a.significant;
    case 'slice':
      return Math.max(a.significant - kind.offset, 0);
    case 'concat':
      return width - a.width + a.significant;
    case 'choice':
      return args.reduce((most, arm, i) => (i > 0 ? Math.max(most, arm.significant) : 0), 0);
    case 'sub':
    case 'sar':
    case 'sext':
      return Infinity;
    default:
      return width;
  }
}

/** The roots and all that they depend on, in dependency order. */
export function liveNodes(nodes: readonly Node[], roots: readonly Node[]): Node[] {
  const live = new Uint8Array(nodes.length);
  for (const { id } of roots) live[id] = 1;
  for (let id = nodes.length - 1; id >= 0; id--) if (live[id]) for (const arg of nodes[id].args) live[arg.id] = 1;
  return nodes.filter(({ id }) => live[id]);
}
