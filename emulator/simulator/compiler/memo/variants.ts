/**
 * An entry of the memo also names the code to run. Each variant of a cycle is compiled for some of the entry's values:
 * in a processor, for a load in one stage and a bubble in the next, say. No test of those is left in it.
 */
import { apply, branch, branchIf, call, type Code, get, sequence, set } from '../../../wasm/code.ts';
import type { WasmFunction } from '../../../wasm/function.ts';
import type { Storage } from '../../storage.ts';
import type { Program } from '../effects.ts';
import { DECLINED } from '../emit-cycle.ts';
import { liveNodes } from '../graph.ts';
import { cycleFunction, runFunction, stops } from '../loops.ts';
import { Estimator, sharesOf } from '../modes/estimate.ts';
import { CONTROL_BITS, type Field, findFields, type Mode } from '../modes/fields.ts';
import { learnModes, type Policy, samplesIn } from '../modes/learn.ts';
import { assume } from '../modes/specialise.ts';
import { rootsOf } from '../node.ts';
import { STRAY, stray } from './layout.ts';
import { lookUp } from './look-up.ts';
import type { Memo } from './memoise.ts';

/** Over all the modes of a design. V8 must compile each in every process. */
const MOST = {
  variants: 36,
  nodes: 64_000,
};

/** For a mode that has `share` of all the cycles, and so many nodes. */
function policyFor(share: number, nodes: number): Policy {
  return {
    mostModes: Math.ceil(share * Math.min(MOST.variants, MOST.nodes / nodes)),
    leastShare: 0.005 / share,
    leastGain: 0.0015 / share,
    tolerance: 0,
    transition: 0,
    tries: 48,
    maySplitOn: ({ state }) => state !== undefined,
    leastSpared: ({ state }) => (state ? 0.3 : 3),
  };
}

/** The functions of the mode with this `number`, and the `strays` to expect in each of its cycles. */
export function variantFunctions(
  memo: Memo,
  number: number,
  share: number,
  storage: Storage,
): { functions: WasmFunction[]; strays: number } {
  const { cycle } = memo;
  const profile = cycle.profile!;
  const live = liveNodes(cycle.graph.nodes, rootsOf(cycle.effects));
  const given = live.filter((node) => node.width <= CONTROL_BITS && memo.follows(node));
  const computed = findFields(cycle, live).filter(({ node }) => node.width === 1 && !memo.follows(node));
  const fields = [...given.map((node) => ({ node, state: node })), ...computed.map(({ node }) => ({ node }))];

  let rest = profile.samples;
  const estimator = new Estimator(cycle, sharesOf(cycle));
  const variants = learnModes(fields, profile, estimator, policyFor(share, live.length)).flatMap((mode) => {
    const own = samplesIn(mode, profile.within(samplesIn(givenIn(mode), profile.within(rest))));
    if (own.size === 0) return [];
    rest = rest.without(samplesIn(givenIn(mode), profile));
    const { rewrite, doubts } = assume({ ...cycle, profile: profile.within(own) }, mode, storage);
    return { mode, program: rewrite.program({ declines: doubts }) };
  });

  const bodies = [
    ...variants.map(({ program }, i) => cycleFunction(`variant${i}`, program)),
    cycleFunction('cycle', cycle),
  ];
  const fill = cycleFunction(
    'fill',
    fillFor(
      memo,
      variants.map(({ mode }) => mode),
    ),
  );
  const run = runFunction((fn) =>
    callVariant(fn, lookUp(fn, memo, number, bodies.length, storage), memo, variants.length, storage),
  );
  return {
    functions: [...bodies, fill, run],
    strays: ((rest.size / profile.samples.size) * STRAY.variant) / STRAY.mode,
  };
}

function givenIn(mode: Mode): [Field, number][] {
  return [...mode].filter(([{ state }]) => state);
}

/** Also stores the number of the first variant that suits the entry, or one more than the last. */
function fillFor({ fill: { graph, updates, valueOf }, variant }: Memo, modes: readonly Mode[]): Program {
  const next = modes.reduceRight(
    (later, mode, i) => {
      const tests = givenIn(mode).map(([{ node }, value]) =>
        graph.compare('eq', valueOf(node), graph.constant(node.width, value)),
      );
      return graph.mux(
        tests.reduce((a, b) => graph.binary('and', a, b), graph.constant(1, 1)),
        graph.constant(8, i),
        later,
      );
    },
    graph.constant(8, modes.length),
  );
  return { graph, effects: { updates: [...updates, { state: graph.recall(variant, 8), next }], writes: [] } };
}

/** The variants are the module's first `count` functions. The next does the cycles that have none, or that theirs declines. */
function callVariant(fn: WasmFunction, found: Code, { variant }: Memo, count: number, storage: Storage): Code {
  const [entry, outcome] = [fn.local('i32'), fn.local('i32')];
  const positions = Array.from({ length: count }, (_, i) => i);
  const attempt = (position: number): Code => set(outcome, call(position, stops, get(entry)));
  return () => {
    sequence(set(entry, found))(fn);
    const [done, unsuited] = [fn.begin('block').depth, fn.begin('block').depth];
    for (let i = 0; i < count; i++) fn.begin('block');
    fn.get(entry).memory('i32.load8_u', variant).branchTable(positions, count);
    for (const position of positions) {
      sequence(
        apply('end'),
        attempt(position),
        branchIf(apply('i32.ne', get(outcome), DECLINED), done),
        branch(unsuited),
      )(fn);
    }
    sequence(apply('end'), stray(STRAY.variant, storage), attempt(count), apply('end'), get(outcome))(fn);
  };
}
