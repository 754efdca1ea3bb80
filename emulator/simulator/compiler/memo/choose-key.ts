import type { Program } from '../effects.ts';
import { liveNodes } from '../graph.ts';
import { REGISTER_BITS } from '../modes/fields.ts';
import { addressOf, type Node, rootsOf } from '../node.ts';
import { markCone } from './memoise.ts';

/** In the host's instructions, roughly. */
const COST = {
  node: 2.5,
  jumpTable: 10,
  /** Of a value in the entry, even in a cycle that does not load it. */
  room: 0.2,
  lookUp: 30,
  keyRegister: 3,
  keyBit: 0.08,
  /** Of twice as many entries, in the host's caches. */
  doubling: 15,
  fill: 2000,
};
/** The entries that stay in the host's nearest cache, and those that the memo has room for. */
const ENTRIES = { near: 64, most: 16_384 };
/** The share of the cost that a memo must save. */
const LEAST_SAVED = 0.1;
/** One key cannot serve a larger design, whose parts go their own ways. */
const MOST = { nodes: 20_000, candidates: 160 };

/**
 * The registers that make the best key, or none if a memo would not pay. `shares` tells how often each node is needed,
 * and `data` has the addresses of the registers to leave out.
 */
export function chooseKey(
  { graph, effects, profile }: Program,
  shares: Float64Array,
  data: ReadonlySet<number>,
): Set<Node> {
  const roots = rootsOf(effects);
  const live = liveNodes(graph.nodes, roots);
  const key = new Set<Node>();
  if (live.length > MOST.nodes) return key;
  const [cone, wanted] = [0, 1].map(() => new Uint8Array(graph.nodes.length));

  function cost(): number {
    markCone(live, key, cone);
    wanted.fill(0);
    for (const { id } of roots) wanted[id] = 1;
    let total = 0;
    for (let i = live.length - 1; i >= 0; i--) {
      const { id, kind, width, args } = live[i];
      if (kind.op === 'state') total += cone[id] * (COST.keyRegister + COST.keyBit * width) + wanted[id] * shares[id];
      else if (cone[id]) total += kind.op === 'const' ? 0 : wanted[id] * (COST.room + shares[id]);
      else {
        for (const arg of args) wanted[arg.id] = 1;
        total += shares[id] * (kind.op === 'choice' && args[0].width > 1 ? COST.jumpTable : COST.node);
      }
    }
    return total;
  }

  /** Drops the registers that do not pay for their place, and tells what each of the others saves. */
  function prune(): Map<Node, number> {
    const [savings, before] = [new Map<Node, number>(), key.size];
    let whole = cost();
    for (const register of [...key]) {
      key.delete(register);
      const without = cost();
      if (without <= whole) whole = without;
      else {
        key.add(register);
        savings.set(register, without - whole);
      }
    }
    return key.size < before ? prune() : savings;
  }

  // The two samples of a pair are not independent.
  const samples = profile!.samples.members().filter((i) => i % 2 === 0);
  /** Numbers the samples so that two are alike only if they were before, and have the same value in the register. */
  function refine(classes: readonly number[], register: Node): number[] {
    const { values } = profile!.seriesOf(register)!;
    const numbers = new Map<number, number>();
    return classes.map((old, i) => {
      const pair = (old << 16) | values[samples[i]];
      return numbers.get(pair) ?? numbers.set(pair, numbers.size).size - 1;
    });
  }

  const plain = cost();
  let [classes, variety] = [samples.map(() => 0), 0];
  const candidates = live
    .filter((node) => node.kind.op === 'state' && !data.has(addressOf(node)) && profile!.seriesOf(node))
    .filter((node) => node.width <= REGISTER_BITS || varietyCost(refine(classes, node)) < COST.fill / 10)
    .sort((a, b) => shares[b.id] - shares[a.id]);
  for (const register of candidates.slice(0, MOST.candidates)) key.add(register);
  for (const [register, saving] of [...prune()].sort((a, b) => b[1] - a[1])) {
    const finer = refine(classes, register);
    if (varietyCost(finer) - variety < saving) [classes, variety] = [finer, varietyCost(finer)];
    else key.delete(register);
  }
  prune();
  return cost() + variety + COST.lookUp < (1 - LEAST_SAVED) * plain ? key : new Set();
}

/** What it costs that keys are as various as these. Chao's estimator adds those that no sample has met. */
function varietyCost(classes: readonly number[]): number {
  const counts = new Uint16Array(classes.length);
  for (const each of classes) counts[each]++;
  let [seen, once, twice] = [0, 0, 0];
  for (const count of counts) {
    if (count > 0) seen++;
    if (count === 1) once++;
    if (count === 2) twice++;
  }
  const entries = seen + (once * (once - 1)) / (2 * (twice + 1));
  const misses = (once / classes.length) * Math.max(0, 1 - ENTRIES.most / entries);
  return COST.doubling * Math.log2(1 + entries / ENTRIES.near) + COST.fill * misses;
}

/**
 * The addresses of the wide registers that arithmetic feeds. A small program may leave few values in one, but that is
 * no guide to the next.
 */
export function dataRegisters({ graph, effects }: Program): Set<number> {
  const data = new Set<number>();
  const isData = new Uint8Array(graph.nodes.length);
  for (let size = -1; data.size > size;) {
    size = data.size;
    for (const { id, kind, width, args } of graph.nodes) {
      const sources = kind.op === 'choice' ? args.slice(1) : kind.op === 'read' ? [] : args;
      const own = kind.op === 'state' ? data.has(kind.address) : ['add', 'sub', 'mul'].includes(kind.op);
      isData[id] = Number(width > REGISTER_BITS && (own || sources.some((arg) => isData[arg.id])));
    }
    for (const { state, next } of effects.updates) if (isData[next.id]) data.add(addressOf(state));
  }
  return data;
}
