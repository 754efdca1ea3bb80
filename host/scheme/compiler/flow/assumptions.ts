/**
 * Finds the type tests that must pass so long as only usual paths are taken, and the first turn of each loop is over.
 * The fast version of the code leaves them out. Any other path goes on in a version that has every test, until nothing
 * more is in doubt.
 */
import { both, decide, either, HEADER_SHIFT, UNKNOWN, type Bits } from './bits.ts';
import { source, type Block, type Edge, type Graph, type Operand, type Temp } from './flow.ts';

/** The versions of a block, each less sure of its values than the one before. */
export const VERSION = { FAST: 0, FIRST_TURN: 1, GENERAL: 2 } as const;

export type Version = (typeof VERSION)[keyof typeof VERSION];

export interface Assumptions {
  /** For a block that ends in a test of bits, the operands that the fast version need not test. */
  readonly untested: ReadonlyMap<Block, readonly Operand[]>;
  /** From this version, and from those that are less sure, the edge must not lead to the fast one. */
  readonly doubts: ReadonlyMap<Edge, Version>;
}

type Types = ReadonlyMap<Temp, Bits>;

type Arrivals = Record<'forward' | 'backward', Map<Block, Types>>;

/** The first turn of a loop with more blocks than this is not worth copying. */
const MAX_PEELED_BLOCKS = 48;

const NO_TYPES: Types = new Map();

/** The graph must have its liveness. */
export function findAssumptions({ blocks }: Graph): Assumptions {
  const usual = blocks.filter(({ cold }) => !cold);
  if (!usual.some(typeTest)) return { untested: new Map(), doubts: new Map() };
  const first = propagate(usual, new Map());
  const { forward } = first.backward.size > 0 ? propagate(usual, ofLaterTurns(usual, first)) : first;
  const untested = new Map<Block, Operand[]>();
  for (const block of usual) {
    const test = typeTest(block);
    if (!test) continue;
    const passing = block.terminator!.operands.filter((operand) => decide(typeOf(operand, forward.get(block)), test));
    if (passing.length > 0) untested.set(block, passing);
  }
  return { untested, doubts: untested.size > 0 ? findDoubts(blocks, forward, untested) : new Map() };
}

/** What each loop's fast version assumes. Only a short, innermost one assumes more than it is given at first. */
function ofLaterTurns(blocks: readonly Block[], { forward, backward }: Arrivals): Map<Block, Types> {
  const ends = new Map<Block, number>();
  for (const { index, terminator } of blocks) {
    for (const { target } of terminator!.edges)
      if (backward.has(target) && target.index <= index) ends.set(target, index);
  }
  const headers = [...ends.keys()].sort((a, b) => a.index - b.index);
  return new Map(
    headers.map((header, i) => {
      const [end, later] = [ends.get(header)!, backward.get(header)!];
      if (end - header.index <= MAX_PEELED_BLOCKS && end < (headers[i + 1]?.index ?? Infinity)) return [header, later];
      const types = [...later].map(([temp, type]) => [temp, either(type, typeOf(temp, forward.get(header)))] as const);
      return [header, new Map(types)];
    }),
  );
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
function propagate(blocks: readonly Block[], assumed: ReadonlyMap<Block, Types>): Arrivals {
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

/** A block's fast version takes the type of a temp on trust. */
interface Trust {
  readonly block: Block;
  readonly temp: Temp;
  /** The edges that hand this trust on, and what it becomes. */
  readonly heirs: [Edge, Trust][];
}

/** Works back from each test that is left out to the places that show its answer, then on from those that do not. */
function findDoubts(
  blocks: readonly Block[],
  types: ReadonlyMap<Block, Types>,
  untested: Assumptions['untested'],
): Map<Edge, Version> {
  const arrivals = blocks.map((): [Block, Edge][] => []);
  for (const block of blocks)
    for (const edge of block.terminator!.edges) arrivals[edge.target.index].push([block, edge]);
  const doubts = new Map<Edge, Version>();
  const doubt = (edge: Edge, version: Version): void => {
    doubts.set(edge, Math.min(version, doubts.get(edge) ?? version) as Version);
  };

  const trusts: Trust[] = [];
  const byBlock = new Map<Block, Map<Temp, Trust>>();
  const trust = (block: Block, temp: Operand): Trust | undefined => {
    if (temp.kind !== 'temp' || !types.get(block)?.has(temp)) return undefined;
    const table = byBlock.get(block) ?? new Map<Temp, Trust>();
    if (!table.has(temp)) {
      byBlock.set(block, table.set(temp, { block, temp, heirs: [] }));
      trusts.push(table.get(temp)!);
    }
    return table.get(temp);
  };
  for (const [block, operands] of untested) for (const operand of operands) trust(block, operand);

  const unfounded = new Set<Trust>();
  for (const heir of trusts) {
    const { block, temp } = heir;
    const wanted = types.get(block)!.get(temp)!;
    for (const [from, edge] of arrivals[block.index]) {
      if (decide(arriving(from, edge, temp), wanted)) continue;
      doubt(edge, VERSION.GENERAL);
      if (from.cold) continue;
      if (decide(arriving(from, edge, temp, types.get(from)), wanted)) {
        trust(from, source(edge, temp))!.heirs.push([edge, heir]);
      } else {
        doubt(edge, VERSION.FAST);
        unfounded.add(heir);
      }
    }
  }
  for (const { heirs } of unfounded) {
    for (const [edge, heir] of heirs) {
      doubt(edge, VERSION.FIRST_TURN);
      unfounded.add(heir);
    }
  }
  return doubts;
}
