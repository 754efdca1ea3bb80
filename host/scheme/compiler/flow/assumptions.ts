/**
 * Finds the type tests that must pass so long as only usual paths are taken, and the first turn of each loop is over.
 * The fast version of the code leaves them out. A path on which that does not hold goes on in the general version,
 * which has every test, until nothing more is in doubt.
 */
import { both, decide, either, HEADER_SHIFT, UNKNOWN, type Bits } from './bits.ts';
import { source, type Block, type Edge, type Graph, type Operand, type Temp } from './flow.ts';

/** Whether an edge must lead to the general version: `always`, or unless it leaves the fast one. */
export type Doubt = 'always' | 'if-general';

export interface Assumptions {
  /** For a block that ends in a test of bits, the operands that the fast version need not test. */
  readonly untested: ReadonlyMap<Block, readonly Operand[]>;
  readonly doubts: ReadonlyMap<Edge, Doubt>;
}

type Types = ReadonlyMap<Temp, Bits>;

const NO_TYPES: Types = new Map();

/** The graph must have its liveness. */
export function findAssumptions({ blocks }: Graph): Assumptions {
  const usual = blocks.filter(({ cold }) => !cold);
  const first = propagate(usual, new Map());
  const { forward } = first.backward.size > 0 ? propagate(usual, first.backward) : first;
  const untested = new Map<Block, Operand[]>();
  for (const block of usual) {
    const test = typeTest(block);
    if (!test) continue;
    const passing = block.terminator!.operands.filter((operand) => decide(typeOf(operand, forward.get(block)), test));
    if (passing.length > 0) untested.set(block, passing);
  }
  return { untested, doubts: untested.size > 0 ? findDoubts(blocks, forward, untested) : new Map() };
}

/** The test that ends a block, if it is of the low byte, where the bits that are known of a value are its own. */
function typeTest({ terminator }: Block): Bits | undefined {
  const { ending } = terminator!;
  const test = ending.kind === 'branch' ? ending.test : undefined;
  return test?.kind === 'bits' && test.mask >>> HEADER_SHIFT === 0 ? test : undefined;
}

function typeOf(operand: Operand, types = NO_TYPES): Bits {
  if (operand.kind === 'temp') return both(operand.known, types.get(operand) ?? UNKNOWN);
  return operand.kind === 'constant' ? operand.known : UNKNOWN;
}

/** What is known of a temp on entry to the target of one of a block's edges. */
function arriving(block: Block, edge: Edge, temp: Temp, types = NO_TYPES): Bits {
  const { operands, edges } = block.terminator!;
  const test = typeTest(block);
  const value = source(edge, temp);
  const known = typeOf(value, types);
  if (!test || edge !== edges[0] || !operands.includes(value)) return known;
  // Bits that contradict those known would claim a third type.
  return decide(known, test) === false ? test : both(known, test);
}

/** What holds on the usual edges into each block, `forward` and `backward`. A loop takes `assumed` in place of the first. */
function propagate(
  blocks: readonly Block[],
  assumed: ReadonlyMap<Block, Types>,
): Record<'forward' | 'backward', Map<Block, Types>> {
  const [forward, backward] = [new Map<Block, Types>(), new Map<Block, Types>()];
  for (const block of blocks) {
    if (assumed.has(block)) forward.set(block, assumed.get(block)!);
    const here = forward.get(block);
    for (const edge of block.terminator!.edges) {
      const { target } = edge;
      if (target.cold) continue;
      const table = target.index > block.index ? forward : backward;
      const others = table.get(target);
      const types = new Map<Temp, Bits>();
      for (const temp of others?.keys() ?? target.live) {
        const brought = arriving(block, edge, temp, here);
        const type = others ? either(others.get(temp)!, brought) : brought;
        if (type.mask & ~temp.known.mask) types.set(temp, type);
      }
      table.set(target, types);
    }
  }
  return { forward, backward };
}

/** Works back from each test that is left out to the places that show its answer. */
function findDoubts(
  blocks: readonly Block[],
  types: ReadonlyMap<Block, Types>,
  untested: Assumptions['untested'],
): Map<Edge, Doubt> {
  const arrivals = blocks.map((): [Block, Edge][] => []);
  for (const block of blocks)
    for (const edge of block.terminator!.edges) arrivals[edge.target.index].push([block, edge]);
  const doubts = new Map<Edge, Doubt>();
  const trusted = new Map<Block, Set<Operand>>();
  const waiting = [...untested].flatMap(([block, operands]) => operands.map((operand) => ({ block, operand })));
  for (const { block, operand } of waiting) {
    const wanted = operand.kind === 'temp' && types.get(block)?.get(operand);
    if (!wanted || trusted.get(block)?.has(operand)) continue;
    trusted.set(block, (trusted.get(block) ?? new Set()).add(operand));
    for (const [from, edge] of arrivals[block.index]) {
      if (decide(arriving(from, edge, operand), wanted)) continue;
      const holds = !from.cold && decide(arriving(from, edge, operand, types.get(from)), wanted);
      doubts.set(edge, holds ? (doubts.get(edge) ?? 'if-general') : 'always');
      if (holds) waiting.push({ block: from, operand: source(edge, operand) });
    }
  }
  return doubts;
}
