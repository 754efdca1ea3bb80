import type { Storage } from '../../storage.ts';
import type { Program } from '../effects.ts';
import { Facts } from '../guards.ts';
import { type Node, valueOf } from '../node.ts';
import { Rewrite } from '../rewrite.ts';
import type { Field, Mode } from './fields.ts';

/** How much cheaper the second operand of a gate must look, to be put first. */
const MARGIN = 1.5;

/**
 * The same cycle, with all that follows from the mode folded away. It is right only if the stored fields are as the
 * mode says, and none of `doubts`, the tests of its computed conditions, is high.
 */
export function assume(program: Program, mode: Mode, storage: Storage): { rewrite: Rewrite; doubts: Node[] } {
  const rewrite = new Rewrite(program, storage);
  const { graph } = rewrite;
  const assumed = new Map([...mode].map(([{ node, state }, value]) => [node, { state, value }]));
  const doubts = new Set<Node>();
  rewrite.all((node) => {
    const { state, value } = assumed.get(node) ?? {};
    if (value === undefined) return undefined;
    if (!state) doubts.add(value ? graph.not(rewrite.copy(node)) : rewrite.copy(node));
    return graph.constant(node.width, value);
  });
  return { rewrite, doubts: [...doubts] };
}

/**
 * The cycle of a loop that is entered with the registers as the mode says. Before any effect it exits if a computed
 * condition differs, or a register that a cycle in the mode can change. The other registers hold by induction.
 */
export function specialise(general: Program, mode: Mode, storage: Storage): Program {
  const { rewrite, doubts } = assume(general, mode, storage);
  const { graph, image } = rewrite;
  /** The field as it really is. */
  const actual = ({ node, state }: Field): Node => rewrite.copy(node, node === state ? [] : [rewrite.copy(state!)]);
  const stored = [...mode].filter(([{ state }]) => state);
  const known = new Map(stored.map(([field, value]) => [actual(field), BigInt(value)]));
  const nextOf = new Map(general.effects.updates.map(({ state, next }) => [state, image(next)]));

  function isSettled({ node, state }: Field, value: number): boolean {
    const offset = node.kind.op === 'slice' ? node.kind.offset : 0;
    const seen = new Set<Node>();
    const keeps = (next: Node): boolean => {
      if (seen.has(next) || next === image(state!)) return true;
      seen.add(next);
      if (next.kind.op === 'choice') return next.args.slice(1).every(keeps);
      const bits = graph.slice(next, offset, node.width);
      return (valueOf(bits) ?? known.get(bits)) === BigInt(value);
    };
    return !nextOf.has(state!) || keeps(nextOf.get(state!)!);
  }

  const changes = stored
    .filter(([field, value]) => !isSettled(field, value))
    .map(([field, value]) => graph.not(graph.compare('eq', actual(field), graph.constant(field.node.width, value))));
  return rewrite.program({ exits: [...changes, ...doubts] });
}

/** Puts first the operand of each one-bit `and` or `or` that settles it for the least work. */
export function reorderGates(program: Program, storage: Storage): Program {
  const { nodes } = program.graph;
  const facts = new Facts(program.graph);
  const uses = new Uint32Array(nodes.length);
  for (const { args } of nodes) for (const { id } of args) uses[id]++;
  /** Of the logic that serves only this node, if it has one user itself. */
  const sizes = new Uint32Array(nodes.length);
  for (const { id, args } of nodes) if (uses[id] === 1) sizes[id] = args.reduce((sum, arg) => sum + sizes[arg.id], 1);

  const rewrite = new Rewrite(program, storage);
  rewrite.all((node) => {
    const { kind, width, args } = node;
    if (width > 1 || (kind.op !== 'and' && kind.op !== 'or')) return undefined;
    const settles = (arg: Node): number => program.profile!.share([facts.level(arg, Number(kind.op === 'or'))]);
    const [first, second] = args.map((arg) => (1 + sizes[arg.id]) / (0.01 + settles(arg)));
    return MARGIN * second < first ? rewrite.copy(node, args.toReversed().map(rewrite.image)) : undefined;
  });
  return rewrite.program();
}
