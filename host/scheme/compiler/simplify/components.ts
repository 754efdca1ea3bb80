/** Splits a `letrec*` into its smallest recursive groups (Ghuloum and Dybvig, "Fixing Letrec (reloaded)"). */
import type { Binding } from '../expanded/expressions.ts';
import type { Census } from './census.ts';

/** The strongly connected components, each after those that it needs, and each in source order. */
export function components(bindings: readonly Binding[], { mentions }: Census): Binding[][] {
  if (bindings.length === 1) return [[...bindings]];
  const position = new Map(bindings.map((binding, i) => [binding, i]));
  const needs = bindings.map((binding) => [...mentions.get(binding)!].map((other) => position.get(other)!));
  let lastEffect: number | undefined;
  bindings.forEach(({ value }, i) => {
    if (value.kind === 'lambda' || value.kind === 'constant') return;
    if (lastEffect !== undefined) needs[i].push(lastEffect);
    lastEffect = i;
  });
  return stronglyConnected(needs).map((group) => group.sort((a, b) => a - b).map((i) => bindings[i]));
}

/** Tarjan's algorithm, with a stack of its own, because a chain of definitions can be as long as a program. */
export function stronglyConnected(successors: readonly number[][]): number[][] {
  const groups: number[][] = [];
  const open: number[] = [];
  const lowest = new Array<number | undefined>(successors.length);
  const path: { node: number; depth: number; next: number }[] = [];
  const enter = (node: number): void => {
    lowest[node] = open.length;
    path.push({ node, depth: open.length, next: 0 });
    open.push(node);
  };
  for (let root = 0; root < successors.length; root++) {
    if (lowest[root] === undefined) enter(root);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const { node, depth } = step;
      const successor = successors[node].at(step.next);
      if (successor === undefined) {
        path.pop();
        if (lowest[node] !== depth) continue;
        groups.push(open.splice(depth));
        for (const member of groups.at(-1)!) lowest[member] = Infinity;
      } else if (lowest[successor] === undefined) {
        enter(successor);
      } else {
        lowest[node] = Math.min(lowest[node]!, lowest[successor]);
        step.next++;
      }
    }
  }
  return groups;
}
