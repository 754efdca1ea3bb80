import type { Program } from '../effects.ts';
import type { Node } from '../node.ts';
import { planTasks } from '../plan-tasks.ts';

/** Wider than these, a register, or any other value, is more likely data than control. */
export const REGISTER_BITS = 8;
export const CONTROL_BITS = 4;
const MOST_CONDITIONS = 512;

/** A few bits of a register or an input, or a computed condition. */
export interface Field {
  readonly node: Node;
  /** The register or input, which is `node` itself unless that is a slice. A condition has none. */
  readonly state?: Node;
}

/** A situation in which a design spends much of its time: the values that some fields have in it. */
export type Mode = ReadonlyMap<Field, number>;

/** All that a mode may take to be constant. */
export function findFields(program: Program, live: readonly Node[]): Field[] {
  const stored = live.flatMap((node): Field[] => {
    const [state, offset] = node.kind.op === 'slice' ? [node.args[0], node.kind.offset] : [node, 0];
    if (state.kind.op !== 'state' || node.width > (state === node ? REGISTER_BITS : CONTROL_BITS)) return [];
    return (offset % 32) + node.width > 32 ? [] : [{ node, state }];
  });
  const taken = new Set(stored.map(({ node }) => node));
  const computed = conditionsOf(program, live).filter((node) => !taken.has(node));
  return [...stored, ...computed.slice(0, MOST_CONDITIONS).map((node) => ({ node }))];
}

/** Bits that have several users and are needed in every cycle anyway, so that a test of one forces no new work. */
function conditionsOf(program: Program, live: readonly Node[]): Node[] {
  const uses = new Uint32Array(program.graph.nodes.length);
  for (const { args } of live) for (const { id } of args) uses[id]++;
  const always = planTasks(program).flatMap(({ action, guard }) =>
    guard.length === 0 && 'node' in action ? action.node : [],
  );
  return [...new Set(always)].filter((node) => node.width === 1 && uses[node.id] > 1);
}
