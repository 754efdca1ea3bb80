import type { Storage } from '../storage.ts';
import { Builder } from './builder.ts';
import type { Program } from './effects.ts';
import { liveNodes } from './graph.ts';
import { type Effects, type Node, rootsOf } from './node.ts';
import { Profile, type Series } from './profile.ts';

/** Builds a program again in a new graph, where each node has an image of the same value. */
export class Rewrite {
  readonly graph: Builder;
  readonly #source: Program;
  readonly #images: Node[];
  readonly #series = new Map<Node, Series>();

  constructor(source: Program, storage: Storage) {
    this.graph = new Builder(storage);
    this.#source = source;
    this.#images = new Array(source.graph.nodes.length);
  }

  /** Gives every node that the effects use its image, in dependency order. That is a copy unless `replace` gives one. */
  all(replace?: (node: Node) => Node | undefined): this {
    const { graph, effects } = this.#source;
    const held = effects.updates.map(({ state, held = state }) => held);
    for (const node of liveNodes(graph.nodes, [...rootsOf(effects), ...held])) {
      this.#images[node.id] = this.#standsFor(replace?.(node) ?? this.copy(node), node);
    }
    return this;
  }

  readonly image = (node: Node): Node => this.#images[node.id];

  /** The same operation, on the images of its arguments unless others are given. */
  copy(node: Node, args: readonly Node[] = node.args.map(this.image)): Node {
    return this.#standsFor(rebuild(this.graph, node, args), node);
  }

  /** With other exits and declines, if they are given. */
  program(endings: Pick<Effects, 'exits' | 'declines'> = {}): Program {
    const { image } = this;
    const { stop, exits = [], declines = [], updates, writes } = this.#source.effects;
    const effects: Effects = {
      stop: stop && image(stop),
      exits: endings.exits ?? exits.map(image),
      declines: endings.declines ?? declines.map(image),
      updates: updates.map(({ state, held = state, next }) => ({
        state: this.copy(state),
        held: image(held),
        next: image(next),
      })),
      writes: writes.map(({ enable, column, index, value, mask }) => ({
        enable: image(enable),
        column,
        index: image(index),
        value: image(value),
        mask: mask && image(mask),
      })),
    };
    const old = this.#source.profile;
    const profile = old && new Profile(old.samples, (node) => this.#series.get(node));
    return { graph: this.graph, effects, profile };
  }

  #standsFor(fresh: Node, old: Node): Node {
    const series = this.#source.profile?.seriesOf(old);
    if (series) this.#series.set(fresh, series);
    return fresh;
  }
}

function rebuild(graph: Builder, { kind, width }: Node, args: readonly Node[]): Node {
  const [a, b] = args;
  switch (kind.op) {
    case 'const':
      return graph.constant(width, kind.value);
    case 'state':
      return graph.state(kind.address, width);
    case 'recall':
      return graph.recall(kind.offset, width);
    case 'read':
      return graph.read(kind.column, width, a);
    case 'not':
    case 'parity':
      return graph[kind.op](a);
    case 'and':
    case 'or':
    case 'xor':
    case 'add':
    case 'sub':
    case 'mul':
      return graph.binary(kind.op, a, b);
    case 'shl':
    case 'shr':
    case 'sar':
      return graph.shift(kind.op, a, b);
    case 'eq':
    case 'ult':
    case 'slt':
      return graph.compare(kind.op, a, b);
    case 'member':
      return graph.member(a, kind.set);
    case 'rotate':
      return graph.rotate(a, kind.left);
    case 'slice':
      return graph.slice(a, kind.offset, width);
    case 'concat':
      return graph.concat(args);
    case 'sext':
      return graph.sext(a, width);
    case 'choice':
      return graph.choice(graph.decision(a, kind.decision.table), args.slice(1));
  }
}
