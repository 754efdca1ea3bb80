import type { Storage } from '../../storage.ts';
import { Builder } from '../builder.ts';
import type { Program } from '../effects.ts';
import { liveNodes } from '../graph.ts';
import { type Node, rootsOf, valueOf } from '../node.ts';
import type { Mode } from './fields.ts';

export interface Specialised extends Program {
  /** The part of the mode that a cycle in it may undo. The rest holds by induction. */
  readonly unsettled: Mode;
}

/** The same cycle, with all that follows from the mode folded away. It is right only if the registers are as the mode
 * says. It tests the mode's computed conditions before any effect, and exits if one differs. */
export function specialise({ graph: general, effects }: Program, mode: Mode, storage: Storage): Specialised {
  const graph = new Builder(storage);
  const images = new Array<Node>(general.nodes.length);
  const levels = new Map<Node, number>();
  const exits = new Set<Node>();
  for (const [{ node, state }, value] of mode) {
    if (state) images[node.id] = graph.constant(node.width, value);
    else levels.set(node, value);
  }
  const image = (node: Node): Node => images[node.id];
  for (const node of liveNodes(general.nodes, [...rootsOf(effects), ...effects.updates.map(({ state }) => state)])) {
    images[node.id] ??= rebuild(graph, node, node.args.map(image));
    const level = levels.get(node);
    if (level === undefined || valueOf(image(node)) !== undefined) continue;
    exits.add(level ? graph.not(image(node)) : image(node));
    images[node.id] = graph.constant(1, level);
  }

  const nextOf = new Map(effects.updates.map(({ state, next }) => [state, image(next)]));
  const unsettled = [...mode].filter(([{ node, state }, value]) => {
    if (!state) return false;
    const next = nextOf.get(state);
    const offset = node.kind.op === 'slice' ? node.kind.offset : 0;
    const keeps = (candidate: Node): boolean => {
      if (candidate === image(state)) return true;
      if (candidate.kind.op === 'choice') return candidate.args.slice(1).every(keepsOnce);
      const bits = graph.slice(candidate, offset, node.width);
      return (valueOf(bits) ?? assumed(bits)) === BigInt(value);
    };
    const known = new Map<Node, boolean>();
    const keepsOnce = (arm: Node): boolean => known.get(arm) ?? known.set(arm, keeps(arm)).get(arm)!;
    return next !== undefined && !keeps(next);
  });

  /** The value of a slice that has just been made again, if the mode gives it one. */
  function assumed({ kind, width, args }: Node): bigint | undefined {
    if (kind.op !== 'slice') return undefined;
    for (const [{ node, state }, value] of mode) {
      const isSame = node.kind.op === 'slice' && node.kind.offset === kind.offset && node.width === width;
      if (isSame && state && image(state) === args[0]) return BigInt(value);
    }
    return undefined;
  }

  return {
    graph,
    unsettled: new Map(unsettled),
    effects: {
      stop: effects.stop && image(effects.stop),
      exits: [...exits],
      updates: effects.updates.map(({ state, next }) => ({
        state: rebuild(graph, state, []),
        held: image(state),
        next: image(next),
      })),
      writes: effects.writes.map(({ enable, column, index, value, mask }) => ({
        enable: image(enable),
        column,
        index: image(index),
        value: image(value),
        mask: mask && image(mask),
      })),
    },
  };
}

function rebuild(graph: Builder, { kind, width }: Node, args: readonly Node[]): Node {
  const [a, b] = args;
  switch (kind.op) {
    case 'const':
      return graph.constant(width, kind.value);
    case 'state':
      return graph.state(kind.address, width);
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
