import { REACH, type Block, type Graph, type Operand } from '../flow/flow.ts';

/** What the usual paths round a loop do. */
export interface Loop {
  /** Whether they call, with values waiting in the procedure's frame. */
  calls: boolean;
  needsFrame: boolean;
  readonly uses: Set<Operand>;
}

/** The loops, by their first blocks. */
export function findLoops({ blocks }: Graph, reusesFrames: boolean): Map<Block, Loop> {
  const predecessors = blocks.map((): Block[] => []);
  for (const block of blocks) for (const { target } of block.terminator!.edges) predecessors[target.index].push(block);
  const loops = new Map<Block, Loop>();
  for (const header of blocks) {
    const ends = predecessors[header.index].filter(({ index }) => index >= header.index);
    if (ends.length === 0) continue;
    const body = new Set([header, ...ends]);
    for (const block of body) if (block !== header) for (const other of predecessors[block.index]) body.add(other);
    loops.set(
      header,
      describe(
        [...body].filter(({ cold }) => !cold),
        reusesFrames,
      ),
    );
  }
  return loops;
}

function describe(body: readonly Block[], reusesFrames: boolean): Loop {
  const loop: Loop = { calls: false, needsFrame: false, uses: new Set() };
  for (const { instructions, terminator } of body) {
    for (const operand of terminator!.operands) loop.uses.add(operand);
    for (const { action, operands } of instructions) {
      for (const operand of operands) loop.uses.add(operand);
      loop.calls ||= reusesFrames && action.kind === 'call';
      loop.needsFrame ||= loop.calls || (action.kind === 'allocate' && action.reach > REACH.OLDER);
    }
  }
  return loop;
}
