/** From the flow graph of one clause to its instructions. */
import type { BranchCondition } from '../../../../hdl/processor/architecture/conditions.ts';
import { DESCRIPTOR } from '../../../../hdl/processor/architecture/frames.ts';
import { UserError } from '../../../../hdl/errors/user-error.ts';
import { formatLocation } from '../../../source/location.ts';
import { quoted } from '../../../source/source-error.ts';
import { findAssumptions, type Assumptions } from '../flow/assumptions.ts';
import type { Block, Edge, Graph, Test } from '../flow/flow.ts';
import type { Linkage } from '../linkage.ts';
import type { Strategy } from '../strategies/strategy.ts';
import type { Clause } from '../tree/tree.ts';
import { Allocator } from './allocator.ts';
import { Code } from './code.ts';
import { conventionOf } from './conventions.ts';
import { selectArithmetic, selectDeparture, selectTest } from './endings.ts';
import type { Frame } from './frame.ts';
import { select } from './instructions.ts';
import { chooseState, conform, type Arrival } from './joins.ts';
import { layOut, type ClauseCode } from './layout.ts';
import { findLoops, type Loop } from './loops.ts';
import { newPiece, type Piece } from './pieces.ts';
import type { State } from './state.ts';
import { makeVersions } from './versions.ts';

/** The graph's liveness is known. */
export function generate(clause: Clause, graph: Graph, linkage: Linkage): ClauseCode {
  const { declared } = clause;
  const convention = conventionOf(declared);
  const code = new Code(linkage, declared.handler);
  const allocator = new Allocator(code, convention);
  const pieces = new Generator(allocator, graph).run();
  for (const frame of allocator.frames) {
    checkSize(frame, clause, allocator.strategy, linkage.target.stackCache);
    linkage.statics.needFrame(frame.bytes);
  }
  code.settle();
  return layOut(code, makeVersions(pieces));
}

/** A path to a block whose code has not begun. Its piece takes any moves that the block will ask of it. */
interface Pending extends Arrival {
  readonly piece: Piece;
  readonly isPlaced: boolean;
}

class Generator {
  readonly #allocator: Allocator;
  readonly #graph: Graph;
  readonly #loops: ReadonlyMap<Block, Loop>;
  readonly #assumptions: Assumptions;
  readonly #pieces: Piece[] = [];
  readonly #pending: Pending[][];
  readonly #headers = new Map<Block, { readonly state: State; readonly piece: Piece }>();

  constructor(allocator: Allocator, graph: Graph) {
    this.#allocator = allocator;
    this.#graph = graph;
    this.#loops = findLoops(graph, allocator.strategy.reusesFrames);
    this.#assumptions = findAssumptions(graph);
    this.#pending = graph.blocks.map(() => []);
  }

  run(): Piece[] {
    const allocator = this.#allocator;
    const { blocks, registers } = this.#graph;
    blocks[0].parameters.forEach((temp, i) => allocator.state.put(registers[i], temp));
    for (const block of blocks) {
      const piece = block.index === 0 ? this.#place(newPiece(false)) : this.#begin(block);
      allocator.state.keepOnly(block.live);
      this.#writeTo(piece);
      for (const instruction of block.instructions) select(allocator, instruction);
      this.#end(block, piece);
    }
    return this.#pieces;
  }

  #writeTo({ lines, asides }: Piece): void {
    Object.assign(this.#allocator.code, { lines, asides });
  }

  #place(piece: Piece): Piece {
    this.#pieces.push(piece);
    return piece;
  }

  #begin(block: Block): Piece {
    const allocator = this.#allocator;
    const arrivals = this.#pending[block.index];
    const loop = this.#loops.get(block);
    if (arrivals.length === 1 && !loop && block.parameters.length === 0) {
      const [{ edge, state, piece: from, isPlaced }] = arrivals;
      if (isPlaced) from.doubt = this.#assumptions.doubts.get(edge);
      const piece = isPlaced ? (from.next = newPiece(false)) : from;
      allocator.state = state;
      piece.cold ||= block.cold;
      return this.#place(piece);
    }
    const state = chooseState(block, arrivals, allocator.convention.pool, loop);
    const piece = newPiece(block.cold);
    for (const arrival of arrivals) this.#connect(arrival, state, piece);
    if (loop) this.#headers.set(block, { state, piece });
    allocator.state = state.clone();
    return this.#place(piece);
  }

  #connect({ edge, state, piece, isPlaced }: Pending, wanted: State, next: Piece): void {
    const allocator = this.#allocator;
    allocator.state = state;
    this.#writeTo(piece);
    allocator.code.at = piece.at;
    conform(allocator, edge, wanted);
    piece.next = next;
    piece.doubt = this.#assumptions.doubts.get(edge);
    if (isPlaced) return;
    piece.cold ||= next.cold;
    this.#place(piece);
  }

  #end(block: Block, piece: Piece): void {
    const { terminator, cold } = block;
    const allocator = this.#allocator;
    const { code } = allocator;
    const { ending, edges, at } = terminator!;
    code.at = piece.at = at;
    if (ending.kind === 'jump')
      return this.#send({ edge: edges[0], state: allocator.state, cold, piece, isPlaced: true });
    if (ending.kind !== 'branch' && ending.kind !== 'arithmetic') return selectDeparture(allocator, terminator!);

    const overflow = ending.kind === 'arithmetic' ? selectArithmetic(allocator, ending, terminator!) : undefined;
    const condition = ending.kind === 'branch' ? this.#test(block, ending.test, piece) : 'ns';
    const path = (edge: Edge, state: State, isCold: boolean): Pending => {
      return { edge, state, cold: isCold, piece: { ...newPiece(isCold), at }, isPlaced: false };
    };
    const yes = path(edges[0], allocator.state, cold);
    const no = path(edges[1], overflow?.state ?? allocator.state.clone(), cold || overflow !== undefined);
    const { doubts } = this.#assumptions;
    piece.branch = { condition, target: yes.piece, doubt: doubts.get(edges[0]) };
    piece.next = no.piece;
    piece.doubt = doubts.get(edges[1]);
    this.#writeTo(no.piece);
    code.emitAll(overflow?.undo ?? []);
    this.#send(yes);
    this.#send(no);
  }

  /** Both versions bring all the operands into registers, so that they agree on where every value is. */
  #test(block: Block, test: Test, piece: Piece): BranchCondition {
    const allocator = this.#allocator;
    const { operands } = block.terminator!;
    const untested = this.#assumptions.untested.get(block);
    allocator.gather(operands, false);
    if (untested) {
      const others = operands.filter((operand) => !untested.includes(operand));
      allocator.code.lines = piece.lines.slice();
      piece.fast = { lines: allocator.code.lines, branches: others.length > 0 };
      if (others.length > 0) selectTest(allocator, test, others);
      this.#writeTo(piece);
    }
    return selectTest(allocator, test, operands);
  }

  #send(path: Pending): void {
    const header = this.#headers.get(path.edge.target);
    if (header) this.#connect(path, header.state, header.piece);
    else this.#pending[path.edge.target.index].push(path);
  }
}

function checkSize({ bytes, slots }: Frame, { procedure }: Clause, strategy: Strategy, stackCache: number): void {
  const describable = bytes <= DESCRIPTOR.sizeMask && slots <= DESCRIPTOR.slotsMask;
  // A frame that is an object has a header and a link as well.
  if (describable && (!strategy.boundsFrames || bytes + (strategy.reusesFrames ? 0 : 8) <= stackCache)) return;
  const who = procedure.name === undefined ? 'this procedure' : quoted(procedure.name);
  const place = procedure.at ? `${formatLocation(procedure.at)}: ` : '';
  const limit = describable
    ? `the stack cache has ${stackCache}; raise --stack-cache`
    : `a frame holds at most ${DESCRIPTOR.slotsMask} values; split it`;
  throw new UserError(`${place}${who} keeps ${slots} values at once in a frame of ${bytes} bytes, and ${limit}`);
}
