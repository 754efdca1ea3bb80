import { type Block, currentInstance, type Decision, OTHERWISE } from './context.ts';
import { cellNet, constantNet, logicNet, muxNet, type Net, requireVisible } from './net.ts';
import { DesignError, type Site } from './site.ts';

export interface Assignment {
  readonly value: Net;
  readonly block: Block;
  readonly site: Site;
  /** A field may be assigned after its whole struct: a narrower statement refines a broader one. */
  readonly breadth: number;
}

/** A signal's value as a function of decisions. `undefined` is a path on which nothing drives it. */
type Tree = Net | Fork | undefined;

interface Fork {
  readonly decision: Decision;
  readonly arms: ReadonlyMap<number, Tree>;
  /** The value from before the decision, which stands in every arm that assigns nothing. */
  readonly before: Tree;
}

type Step = NonNullable<Block['within']>;

/**
 * The logic that gives a signal the value of the last assignment whose conditions hold, or else `fallback`. It has one
 * mux or switch for each `when` or `switchOn` that assigns the signal, so back ends still see the source's branches.
 */
export function resolveAssignments(
  path: string,
  assignments: readonly Pick<Assignment, 'value' | 'block'>[],
  home: Block | undefined,
  fallback: Net | undefined,
): Net {
  const built = new Map<Fork, Net>();

  function build(fork: Fork): Net {
    const { selector, cases, exhaustive, site } = fork.decision;
    const treeOf = (arm: number): Tree => fork.arms.get(arm) ?? fork.before;
    const netOf = (arm: number): Net => {
      const tree = treeOf(arm);
      if (tree) return lower(tree);
      throw new DesignError(
        `\`${path}\` is not driven ${describeArm(fork.decision, arm)}; assign it there or give it a default`,
        site,
      );
    };
    if (!cases) return muxNet(selector, netOf(0), netOf(OTHERWISE));
    const arms = cases.map((_, arm) => netOf(arm));
    arms.push(!treeOf(OTHERWISE) && exhaustive?.() ? arms[arms.length - 1] : netOf(OTHERWISE));
    return logicNet({ op: 'switch', cases }, arms[0].width, [selector, ...arms]);
  }

  function lower(tree: Net | Fork): Net {
    if (!('decision' in tree)) return tree;
    const net = built.get(tree) ?? build(tree);
    built.set(tree, net);
    return net;
  }

  let tree: Tree = fallback;
  for (const { block, value } of assignments) tree = graft(tree, stepsTo(block, home), value);
  return lower(tree!);
}

/** A net that is `value` where the conditions around the current statement hold, and low elsewhere. */
export function underCurrentConditions(value: Net): Net {
  const { block, body, path, epilogue } = currentInstance();
  requireVisible(value);
  if (block === body) return value;
  // An enclosing switch does not have all its cases yet.
  const net = cellNet({ op: 'wire' }, 1, []);
  epilogue.push(() => net.args.push(resolveAssignments(path, [{ value, block }], body, constantNet(1, 0n))));
  return net;
}

function stepsTo(block: Block, home: Block | undefined): Step[] {
  const steps: Step[] = [];
  for (; block !== home && block.within; block = block.within.parent) steps.unshift(block.within);
  return steps;
}

function graft(tree: Tree, steps: readonly Step[], value: Net): Tree {
  if (steps.length === 0) return value;
  const [{ decision, arm }, ...inner] = steps;
  const fork: Fork =
    tree && 'decision' in tree && tree.decision === decision ? tree : { decision, arms: new Map(), before: tree };
  return { ...fork, arms: new Map(fork.arms).set(arm, graft(fork.arms.get(arm) ?? fork.before, inner, value)) };
}

function describeArm({ cases }: Decision, arm: number): string {
  if (!cases) return `when this condition is ${arm === OTHERWISE ? 'false' : 'true'}`;
  return arm === OTHERWISE ? 'when no case of this switch matches' : `in case ${arm + 1} of this switch`;
}
