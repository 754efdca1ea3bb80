import type { Graph } from './graph.ts';
import type { Fact, Facts, Guard } from './guards.ts';
import { type Decision, isImmediate, isLongChain, type Node } from './node.ts';
import type { Profile } from './profile.ts';
import { operandsOf, type Task } from './task.ts';

/** The nodes that a one-bit decision must spare, over all its muxes, to be worth a branch that may be mispredicted. */
const WORTH_A_BRANCH = 6;

const MOST_COUNTED = 64;

/** Logic under more conditions than this is computed whenever those hold. Guards then stay short in any design. */
const DEEPEST_GUARD = 32;

/** A node seen as a branch: each arm's value, with the fact under which it is taken. */
export type Alternatives = readonly (readonly [Fact, Node])[];

export interface Demand {
  /** For each node, when it is needed; absent for a dead one. */
  readonly guards: readonly (Guard | undefined)[];
  /** For each node that is computed by a real branch, its arms. */
  readonly branches: ReadonlyMap<Node, Alternatives>;
}

/**
 * Finds when each node is needed: under the facts common to all its uses. A first pass supposes that everything which
 * could branch does, to learn what each branch would spare. The second keeps only the branches that pay.
 */
export function findDemand(graph: Graph, facts: Facts, effects: readonly Task[], profile?: Profile): Demand {
  const eager = propagate(graph, facts, effects, (node) => alternativesOf(graph, facts, node));
  const worths = new Map<Fact, number>();
  const worthOf = (fact: Fact): number =>
    profile ? (worths.get(fact) ?? worths.set(fact, worth(profile.share([fact]))).get(fact)!) : 1;
  const spared = new Map<Decision, number>();
  for (const node of graph.nodes) {
    if (isImmediate(node)) continue;
    for (const fact of eager.guards[node.id] ?? [])
      spared.set(fact.decision, (spared.get(fact.decision) ?? 0) + worthOf(fact));
  }

  /** How many nodes behind `arms` are needed only under their decision, counting no further than matters. */
  function sparedBy(arms: Alternatives): number {
    const [[{ decision }]] = arms;
    const found = new Set<Node>();
    let total = 0;
    const visit = (node: Node): void => {
      if (total >= WORTH_A_BRANCH || found.size > MOST_COUNTED || found.has(node) || isImmediate(node)) return;
      const fact = eager.guards[node.id]?.find((each) => each.decision === decision);
      if (!fact) return;
      found.add(node);
      total += worthOf(fact);
      node.args.forEach(visit);
    };
    for (const [, value] of arms) visit(value);
    return total;
  }

  return propagate(graph, facts, effects, (node) => {
    const arms = eager.branches.get(node);
    if (!arms || arms[0][0].decision.selector.width > 1) return arms;
    if ((spared.get(arms[0][0].decision) ?? 0) < WORTH_A_BRANCH) return undefined;
    return sparedBy(arms) >= (node.kind.op === 'choice' ? 1 : WORTH_A_BRANCH) ? arms : undefined;
  });
}

/**
 * What it is worth to put one node under a fact with these odds, against one that is the toss of a coin. It is skipped
 * more often if the fact is rare, and the branch is cheaper if it is easy to predict.
 */
function worth(odds: number): number {
  return (2 * (1 - odds)) / (0.6 + 0.8 * Math.min(odds, 1 - odds));
}

function alternativesOf(graph: Graph, facts: Facts, { kind, width, args }: Node): Alternatives | undefined {
  if (kind.op === 'choice') return args.slice(1).map((arm, i) => [facts.arm(kind.decision, i), arm]);
  if (width !== 1 || (kind.op !== 'and' && kind.op !== 'or')) return undefined;
  const settled = Number(kind.op === 'or');
  return [
    [facts.level(args[0], settled), graph.constant(1, settled)],
    [facts.level(args[0], 1 - settled), args[1]],
  ];
}

function propagate(
  { nodes }: Graph,
  facts: Facts,
  effects: readonly Task[],
  branchOf: (node: Node) => Alternatives | undefined,
): Demand {
  const guards = new Array<Guard | undefined>(nodes.length).fill(undefined);
  const branches = new Map<Node, Alternatives>();
  const need = (node: Node, guard: Guard): void => {
    if (isImmediate(node)) return;
    const known = guards[node.id];
    guards[node.id] = known ? facts.either(known, guard) : guard;
  };

  for (const { action, guard } of effects) {
    guard.forEach((fact, depth) => need(fact.decision.selector, guard.slice(0, depth)));
    for (const operand of operandsOf(action)) need(operand, guard);
  }
  for (let id = nodes.length - 1; id >= 0; id--) {
    const guard = guards[id];
    if (!guard) continue;
    const arms = branchOf(nodes[id]);
    const isDeep = guard.length >= DEEPEST_GUARD;
    // Only a choice between two can be made without a branch.
    if (arms && !(isDeep && nodes[id].args[0].width === 1)) {
      branches.set(nodes[id], arms);
      need(arms[0][0].decision.selector, guard);
      for (const [fact, value] of arms) {
        // The rest of a long chain is always computed, but each link's own value only if it is chosen.
        const isEager = isDeep || (isLongChain(value) && arms.length === 2);
        if (!isImmediate(value)) need(value, isEager ? guard : under(guard, fact));
      }
    } else {
      for (const arg of nodes[id].args) need(arg, guard);
    }
  }
  return { guards, branches };
}

export function under(guard: Guard, fact: Fact): Guard {
  return guard.includes(fact) ? guard : [...guard, fact];
}
