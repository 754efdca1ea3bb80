import { SAMPLE_WORDS, type Storage } from '../../storage.ts';
import type { Code } from '../code.ts';
import { compileSampler } from '../compile.ts';
import { fixedWrite, type Program } from '../effects.ts';
import { liveNodes } from '../graph.ts';
import { type Node, rootsOf } from '../node.ts';
import { planTasks } from '../plan-tasks.ts';
import { type Field, findFields } from './fields.ts';

export interface Probe {
  readonly fields: readonly Field[];
  /** Its `cycle` brings the words of the computed fields up to date. */
  readonly code: Code;
}

/** All that a mode may take to be constant. */
export function makeProbe(program: Program, storage: Storage): Probe {
  const { graph, effects } = program;
  const live = liveNodes(graph.nodes, rootsOf(effects));
  const stored = findFields(live);
  const computed = conditionsOf(program, live, new Set(stored.map(({ node }) => node)))
    .slice(0, SAMPLE_WORDS)
    .map((node, i) => ({ node, address: storage.sample + i, shift: 0, mask: 1 }));
  const writes = computed.map(({ node, address }) => fixedWrite(graph, graph.constant(1, 1), address, node));
  const code = compileSampler({ graph, effects: { updates: [], writes } }, storage);
  return { fields: [...stored, ...computed], code };
}

/** Bits that have several users and are needed in every cycle anyway, so that a test of one forces no new work. */
function conditionsOf({ graph, effects }: Program, live: readonly Node[], except: ReadonlySet<Node>): Node[] {
  const uses = new Uint32Array(graph.nodes.length);
  for (const { args } of live) for (const { id } of args) uses[id]++;
  const always = planTasks(graph, effects).flatMap(({ action, guard }) =>
    guard.length === 0 && 'node' in action ? action.node : [],
  );
  return [...new Set(always)].filter((node) => node.width === 1 && uses[node.id] > 1 && !except.has(node));
}
