/**
 * Much of a cycle is control logic, which depends on a few registers that take few values between them: in a processor,
 * the instructions in its pipeline. Those registers become the key of a memo, and the logic runs only for a new key.
 */
import type { Storage } from '../../storage.ts';
import type { Builder } from '../builder.ts';
import type { Program } from '../effects.ts';
import { liveNodes } from '../graph.ts';
import { addressOf, isImmediate, type Node, rootsOf, type Update } from '../node.ts';
import { Rewrite } from '../rewrite.ts';
import { ENTRIES, KEY, LINE_BYTES } from './layout.ts';

/** A value that is needed in less than this share of the cycles goes last in an entry, where it is seldom fetched. */
const SELDOM = 0.05;

export interface Memo {
  /** It recalls from its entry all that follows from the key. */
  readonly cycle: Program;
  /** Whether a node of the cycle is in the key or is recalled. */
  follows(node: Node): boolean;
  /** The stores of a new entry, and what stands in their graph for each such node. */
  readonly fill: { readonly graph: Builder; readonly updates: readonly Update[]; valueOf(node: Node): Node };
  /** The registers of each 64 bits of the key. The first has 32 bits to spare for the stamp. */
  readonly key: readonly (readonly Node[])[];
  /** The offset of a spare byte in each entry. */
  readonly variant: number;
  readonly entryBytes: number;
}

/** Marks in `cone` each of the nodes whose value follows from the registers of `key`. */
export function markCone(nodes: readonly Node[], key: ReadonlySet<Node>, cone: Uint8Array): void {
  for (const node of nodes) {
    const { id, kind, args } = node;
    let follows = kind.op === 'state' ? key.has(node) : kind.op !== 'read' || kind.column.contents !== undefined;
    for (let i = 0; follows && i < args.length; i++) follows = cone[args[i].id] === 1;
    cone[id] = Number(follows);
  }
}

/** `shares` tells how often each node is needed. */
export function memoise(program: Program, registers: ReadonlySet<Node>, shares: Float64Array, storage: Storage): Memo {
  const { graph, effects } = program;
  const { exits = [] } = effects;
  const cone = new Uint8Array(graph.nodes.length);
  markCone(graph.nodes, registers, cone);
  const outside = liveNodes(graph.nodes, rootsOf(effects)).filter(({ id }) => !cone[id]);
  const wanted = [...rootsOf({ ...effects, exits: [] }), ...outside.flatMap(({ args }) => args)]
    .filter(({ id }) => cone[id])
    // A bit and its opposite are one decision.
    .map((node) => (node.kind.op === 'not' && node.width === 1 ? node.args[0] : node))
    .filter((node) => !isImmediate(node) && node.kind.op !== 'state');
  const isUsual = ({ id }: Node): number => Number(shares[id] >= SELDOM);
  const recalled = [...new Set(wanted)].sort((a, b) => isUsual(b) - isUsual(a) || bytesOf(a) - bytesOf(b));

  const key = packKey(registers);
  let end = KEY + 8 * key.length;
  const allot = (bytes: number): number => 4 * storage.memo + ENTRIES + (end += (-end & (bytes - 1)) + bytes) - bytes;
  const [variant, exit] = [allot(1), allot(1)];
  const offsets = new Map(recalled.map((node) => [node, allot(bytesOf(node))]));

  const fill = new Rewrite(program, storage).all();
  const values = new Map([...offsets].map(([node, offset]) => [offset, fill.image(node)]));
  // The exits that follow from the key become one.
  const leaving = exits.filter(({ id }) => cone[id]).map(fill.image);
  values.set(
    exit,
    leaving.reduce((a, b) => fill.graph.binary('or', a, b), fill.graph.constant(1, 0)),
  );

  const cycle = new Rewrite(program, storage);
  cycle.all((node) => (offsets.has(node) ? cycle.graph.recall(offsets.get(node)!, node.width) : undefined));
  const addresses = new Set([...registers].map(addressOf));
  return {
    cycle: cycle.program({
      exits: [cycle.graph.recall(exit, 1), ...exits.filter(({ id }) => !cone[id]).map(cycle.image)],
    }),
    follows: ({ kind }) => kind.op === 'recall' || (kind.op === 'state' && addresses.has(kind.address)),
    fill: {
      graph: fill.graph,
      updates: [...values].map(([offset, next]) => ({ state: fill.graph.recall(offset, next.width), next })),
      valueOf: (node) =>
        node.kind.op === 'recall' ? values.get(node.kind.offset)! : fill.graph.state(addressOf(node), node.width),
    },
    key,
    variant,
    entryBytes: end + (-end & (LINE_BYTES - 1)),
  };
}

function bytesOf({ width }: Node): number {
  return width <= 8 ? 1 : width <= 32 ? 4 : 8;
}

/** Each register goes in the first word that has room for it, the widest first. */
function packKey(registers: ReadonlySet<Node>): Node[][] {
  const words = [{ room: 32, members: [] as Node[] }];
  for (const register of [...registers].sort((a, b) => b.width - a.width)) {
    const word = words.find(({ room }) => room >= register.width) ?? words[words.push({ room: 64, members: [] }) - 1];
    word.room -= register.width;
    word.members.push(register);
  }
  return words.map(({ members }) => members);
}
