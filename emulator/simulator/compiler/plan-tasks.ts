import { type Alternatives, findDemand, under } from './demand.ts';
import { effectTasks } from './effect-tasks.ts';
import type { Program } from './effects.ts';
import { Facts, type Guard } from './guards.ts';
import { isLongChain, type Node } from './node.ts';
import { operandsOf, type Task } from './task.ts';

/** Every task of a cycle, each after those that it must follow. A column's reads and writes keep this order. */
export function planTasks({ graph, effects, profile }: Program): Task[] {
  const facts = new Facts(graph);
  const sinks = effectTasks(graph, facts, effects);
  const { guards, branches } = findDemand(graph, facts, sinks, profile);

  const producers = graph.nodes.map((node): Task[] => {
    const guard = guards[node.id];
    if (!guard) return [];
    const arms = branches.get(node);
    return arms ? armTasks(node, guard, arms) : [{ action: { kind: 'compute', node }, guard, after: [] }];
  });

  const tasks = [...producers.flat(), ...sinks];
  for (const { action, guard, after } of tasks) {
    for (const { decision } of guard) after.push(...producers[decision.selector.id]);
    for (const operand of longChainsFirst(operandsOf(action))) after.push(...producers[operand.id]);
    // State changes in place, so whatever reads the old value must do so first.
    if (action.kind === 'store') after.push(...producers[action.state.id]);
  }
  return tasks;
}

/** The first is computed furthest from its use. A chain's conditions would otherwise all wait in locals at once. */
function longChainsFirst(operands: readonly Node[]): readonly Node[] {
  return operands.toSorted((a, b) => Number(isLongChain(b)) - Number(isLongChain(a)));
}

/** A constant that several arms give, such as a wire's default, is assigned once before the branch. */
function armTasks(node: Node, guard: Guard, arms: Alternatives): Task[] {
  const counts = new Map<Node, number>();
  for (const [, value] of arms) if (value.kind.op === 'const') counts.set(value, (counts.get(value) ?? 0) + 1);
  const usual = [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
  const preset: Task[] = usual ? [{ action: { kind: 'assign', node, value: usual }, guard, after: [] }] : [];
  const exceptions = arms
    .filter(([, value]) => value !== usual)
    .map(([fact, value]): Task => ({
      action: { kind: 'assign', node, value },
      guard: under(guard, fact),
      after: [...preset],
    }));
  return [...preset, ...exceptions];
}
