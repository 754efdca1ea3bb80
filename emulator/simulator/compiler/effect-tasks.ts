import type { Graph } from './graph.ts';
import { ALWAYS, type Facts, type Guard } from './guards.ts';
import { type Effects, isLongChain, type Node, rootsOf, valueOf } from './node.ts';
import type { Task } from './task.ts';

/** The terms of a conjunction that are worth testing one by one. */
const MOST_TERMS = 32;

/**
 * Turns the effects of a cycle into guarded tasks. A register is stored only on the paths through its muxes that do
 * not lead back to itself, so a register that holds its value costs nothing but a branch, which it shares.
 */
export function effectTasks(graph: Graph, facts: Facts, effects: Effects): Task[] {
  const uses = countUses(graph, effects);
  const leadingTerms: Node[] = [];
  for (const node of graph.nodes) leadingTerms.push(node.kind.op === 'and' ? leadingTerms[node.args[0].id] : node);
  const tasks: Task[] = [];
  const isPrivateChoice = (node: Node): boolean => node.kind.op === 'choice' && uses[node.id] === 1;

  /** The values that a tree of choices ends in, once for each path. */
  function leaves(node: Node): Node[] {
    return node.args.slice(1).flatMap((arm) => (isPrivateChoice(arm) ? leaves(arm) : arm));
  }

  /** Tests the first term of a conjunction by itself, since that is often one flag that idles a whole unit. */
  function high(condition: Node, depth = 0): Guard {
    if (valueOf(condition) === 1n) return ALWAYS;
    if (condition.kind.op === 'and' && uses[condition.id] === 1 && depth < MOST_TERMS) {
      return [...withLeadingTerm(condition.args[0]), ...high(condition.args[1], depth + 1)];
    }
    return withLeadingTerm(condition);
  }

  function withLeadingTerm(condition: Node): Guard {
    return [facts.level(leadingTerms[condition.id], 1), facts.level(condition, 1)];
  }

  /** Stores `next` over `held`, which the register has or is given by the tasks in `after`. */
  function update(state: Node, next: Node, held: Node, guard: Guard, after: Task[]): void {
    if (next.kind.op !== 'choice' || !reaches(next, held)) {
      if (next !== held) tasks.push({ action: { kind: 'store', state, value: next }, guard, after: [...after] });
      return;
    }
    const earlier = earlierValue(next, held);
    if (earlier) {
      const first = tasks.length;
      update(state, earlier, held, guard, after);
      [held, after] = [earlier, [...after, ...tasks.slice(first)]];
    }
    const { decision } = next.kind;
    const [selector, ...arms] = next.args;
    for (const [i, arm] of arms.entries()) {
      if (arm === held) continue;
      const enabled = selector.width === 1 && arms[0] === held;
      const inner = extend(guard, enabled ? high(selector) : [facts.arm(decision, i)]);
      if (isPrivateChoice(arm)) update(state, arm, held, inner, after);
      else tasks.push({ action: { kind: 'store', state, value: arm }, guard: inner, after: [...after] });
    }
  }

  function reaches(choice: Node, held: Node): boolean {
    const ends = leaves(choice);
    return ends.includes(held) || [...new Set(ends)].some((end) => isEnclosed(end, ends) && reaches(end, held));
  }

  /** Whether a shared choice is used nowhere but among `ends`. */
  function isEnclosed(end: Node, ends: readonly Node[]): boolean {
    if (end.kind.op !== 'choice') return false;
    return ends.filter((other) => other === end).length === uses[end.id];
  }

  /**
   * When two statements assign a register, the result of the first stands in every arm of the second that assigns
   * nothing. Storing it first and then overwriting it keeps both statements lazy.
   */
  function earlierValue(choice: Node, held: Node): Node | undefined {
    const ends = leaves(choice);
    const inOneArm = (end: Node): boolean =>
      choice.args.slice(1).some((arm) => isPrivateChoice(arm) && isEnclosed(end, leaves(arm)));
    return [...new Set(ends)].find(
      (end) => end !== held && isEnclosed(end, ends) && !inOneArm(end) && reaches(end, held),
    );
  }

  for (const { state, held = state, next } of effects.updates) {
    if (next.kind.op !== 'choice' || (uses[next.id] === 1 && !isLongChain(next))) update(state, next, held, ALWAYS, []);
    else tasks.push({ action: { kind: 'store', state, value: next }, guard: ALWAYS, after: [] });
  }

  for (const write of effects.writes) {
    if (valueOf(write.enable) === 0n) continue;
    tasks.push({ action: { kind: 'write', write }, guard: extend(ALWAYS, high(write.enable)), after: [] });
  }

  function exitsOn(condition: Node, declines: boolean): Task[] {
    if (valueOf(condition) === 0n) return [];
    if (condition.kind.op === 'or' && uses[condition.id] === 1)
      return condition.args.flatMap((term) => exitsOn(term, declines));
    return [{ action: { kind: 'exit', declines }, guard: extend(ALWAYS, high(condition)), after: [] }];
  }

  const { stop = graph.constant(1, 0), exits = [], declines = [] } = effects;
  const first = [...exits.flatMap((each) => exitsOn(each, false)), ...declines.flatMap((each) => exitsOn(each, true))];
  const gate: Task = { action: { kind: 'stop', condition: stop }, guard: ALWAYS, after: [...first] };
  for (const task of tasks) task.after.push(gate);
  return [...first, gate, ...tasks];
}

function extend(guard: Guard, more: Guard): Guard {
  return [...new Set([...guard, ...more])];
}

function countUses({ nodes }: Graph, effects: Effects): Uint32Array {
  const uses = new Uint32Array(nodes.length);
  for (const root of rootsOf(effects)) uses[root.id]++;
  for (let id = nodes.length - 1; id >= 0; id--) {
    if (uses[id] > 0) for (const arg of nodes[id].args) uses[arg.id]++;
  }
  return uses;
}
