import { type Arm, type Block, currentInstance, type Decision } from './context.ts';
import { cellNet, constantNet, type Net, requireVisible } from './net.ts';
import { DesignError } from './site.ts';

export interface Guarded {
  readonly value: Net;
  readonly block: Block;
}

/** A signal's value as a function of decisions. `undefined` is a path on which nothing drives it. */
type Tree = Net | Fork | undefined;

interface Fork {
  readonly decision: Decision;
  readonly arms: Map<number, Net | Fork>;
  /** The value from before the decision, which stands in every arm that assigns nothing. */
  readonly before: Tree;
  built?: Net;
}

const isFork = (tree: Tree): tree is Fork => tree !== undefined && 'decision' in tree;

/**
 * The logic that gives a signal the value of the last assignment whose conditions hold, or else `fallback`. It has one
 * mux or switch for each `when` or `switchOn` that assigns the signal, so back ends still see the source's branches.
 */
export function resolveAssignments(
  path: string,
  assignments: readonly Guarded[],
  home: Block | undefined,
  fallback: Net | undefined,
): Net {
  let root: Tree = fallback;
  for (const { block, value } of assignments) root = graft(root, stepsTo(block, home), value);

  const netOf = (tree: Tree): Net | undefined => (isFork(tree) ? tree.built : tree);
  // The walk keeps its own stack, because a run of statements can be longer than JavaScript's.
  const pending = [root].filter(isFork);
  for (let fork = pending.at(-1); fork; fork = pending.at(-1)) {
    const { decision, arms, before } = fork;
    const gap = before ? undefined : decision.gapIn(arms);
    if (gap)
      throw new DesignError(`\`${path}\` is not driven ${gap.where}; assign it there or give it a default`, gap.site);
    const needed = arms.size > decision.arms ? [...arms.values()] : [...arms.values(), before];
    const unbuilt = needed.filter(isFork).filter(({ built }) => !built);
    for (const inner of unbuilt.reverse()) pending.push(inner);
    if (unbuilt.length > 0) continue;
    fork.built ??= decision.choose(new Map([...arms].map(([arm, tree]) => [arm, netOf(tree)!])), netOf(before));
    pending.pop();
  }
  return netOf(root)!;
}

/** A net that is `value` where the conditions around the current statement hold, and low elsewhere. */
export function underCurrentConditions(value: Net): Net {
  const { block, body, path, epilogue, design } = currentInstance();
  design.count('statements');
  requireVisible(value);
  if (block === body) return value;
  // An enclosing switch does not have all its cases yet.
  const net = cellNet({ op: 'wire' }, 1, []);
  epilogue.push(() => net.args.push(resolveAssignments(path, [{ value, block }], body, constantNet(1, 0n))));
  return net;
}

function stepsTo(block: Block, home: Block | undefined): Arm[] {
  const steps: Arm[] = [];
  for (; block !== home && block.within; block = block.within.parent) steps.push(block.within);
  return steps.reverse();
}

/** Changes forks in place. One that has become the `before` of another is never reached again. */
function graft(root: Tree, steps: readonly Arm[], value: Net): Net | Fork {
  let tree = root;
  const forks = steps.map(({ decision, arm }) => {
    const fork: Fork = isFork(tree) && tree.decision === decision ? tree : { decision, arms: new Map(), before: tree };
    tree = fork.arms.get(arm) ?? fork.before;
    return fork;
  });
  for (const [i, { arm }] of steps.entries()) forks[i].arms.set(arm, forks[i + 1] ?? value);
  return forks[0] ?? value;
}
