/** Builds a flow graph in one pass, keeping what is known about values and how much of the frame holds objects. */
import { IMMEDIATES } from '../../../../hdl/processor/architecture/objects.ts';
import type { EvictionReason } from '../program-info.ts';
import type { Placement } from '../strategies/strategy.ts';
import type { Place } from '../tree/tree.ts';
import { both, decide, either, NO_POINTER, UNKNOWN, type Bits } from './bits.ts';
import { common, Facts, type Knowledge } from './facts.ts';
import { REACH } from './flow.ts';
import type { Action, Block, Constant, Edge, Ending, Instruction, Operand, Origin, Plan, Temp, Test } from './flow.ts';
import { enteredAfter } from './entries.ts';
import { after, inBoth, type Loads } from './loads.ts';

interface Arrival {
  readonly from: Block;
  readonly edge: Edge;
  readonly knowledge: Knowledge;
  readonly loads: Loads;
  readonly entered: number;
  readonly reaches: readonly number[];
  readonly known: readonly Bits[];
}

/** A place that paths can be sent to before its code exists. */
export interface Join {
  readonly arrivals: Arrival[];
  /** The bytes of objects that are in use there, besides any that its parameters reach. */
  watermark: number;
  /** Set once the code of a loop has begun. */
  header?: Block;
}

const NOTHING: ReadonlySet<Temp> = new Set();

export function constant(value: number, raw = false): Constant {
  return { kind: 'constant', value: value | 0, raw, known: { mask: 0xff, bits: value & 0xff } };
}

export const UNSPECIFIED = constant(IMMEDIATES.unspecified);

export class Builder {
  readonly blocks: Block[] = [];
  /** Absent in code that cannot be reached, where nothing is built. */
  current: Block | undefined;
  at: Place;
  /** The call or primitive whose operands were built last. */
  origin: Origin | undefined;
  /** Goes with the next instruction. */
  remark: string | undefined;
  /** How many bytes at the top of the frame hold objects that may still be used. */
  watermark = 0;
  loads: Loads = [];
  /** The reach of the pointers in the entry table. It is `HEAP` just if there is no table. See entries.ts. */
  entered: number;
  /** The reach of a value about which nothing is known but that it is older than the frame. */
  readonly older: number;
  readonly placement: Placement;
  readonly plan: Plan | undefined;
  readonly #facts = new Facts();
  #temps = 0;

  constructor(placement: Placement, hasEntryTable: boolean, plan?: Plan) {
    this.plan = plan;
    this.placement = placement;
    this.older = placement === 'heap' ? REACH.HEAP : REACH.OLDER;
    this.entered = hasEntryTable ? this.older : REACH.HEAP;
  }

  /** Starts the first block. */
  enter(variables: readonly Origin[]): readonly Temp[] {
    const parameters = variables.map((variable) => this.tempFor(variable, this.older));
    return this.#open(parameters, false).parameters;
  }

  temp(reach: number, known = UNKNOWN): Temp {
    return {
      kind: 'temp',
      id: this.#temps++,
      raw: false,
      reach,
      known,
      identity: undefined,
      origin: undefined,
      hint: undefined,
    };
  }

  /** For a value that comes from elsewhere, of which the plan may know more than `reach` says. */
  tempFor(origin: Origin, reach: number): Temp {
    // What the plan knows rests on the TRO, which entries break.
    const isOffStack = this.entered === REACH.HEAP && this.plan?.offStack.get(origin);
    const temp = this.temp(isOffStack ? REACH.HEAP : reach);
    temp.origin = origin;
    return temp;
  }

  rawTemp(): Temp {
    const temp = this.temp(REACH.HEAP);
    temp.raw = true;
    return temp;
  }

  add<Result extends Instruction['result']>(action: Action, operands: readonly Operand[], result: Result): Result {
    this.current?.instructions.push({ action, operands, result, at: this.at, dying: [], remark: this.remark });
    this.remark = undefined;
    this.loads = after(this.loads, action);
    if (this.entered > REACH.HEAP) this.entered = enteredAfter(this.entered, action, this.#reaches(operands));
    return result;
  }

  known(operand: Operand): Bits {
    if (operand.kind === 'temp') return both(operand.known, this.#facts.about(operand.identity ?? operand));
    return operand.kind === 'constant' ? operand.known : UNKNOWN;
  }

  reach(operand: Operand): number {
    if (operand.kind !== 'temp' || operand.raw) return REACH.HEAP;
    // The TRO does not hold of a nursery, so where a value came from says nothing.
    const reach = this.placement === 'nursery' ? REACH.OLDER : operand.reach;
    return reach === REACH.HEAP || decide(this.known(operand), NO_POINTER) ? REACH.HEAP : reach;
  }

  /** The reach of a field, or of a call's result, that would be `reach` if nothing broke the TRO. */
  fetched(reach: number): number {
    return Math.max(reach, this.entered);
  }

  /** Comes before the places beyond `reach` are given up. */
  vacate(reach: number, reason: EvictionReason): void {
    if (this.entered > reach) this.add({ kind: 'vacate', reach, reason }, [], undefined);
  }

  /** Says that the path which has just branched off runs rarely. */
  chill(): void {
    const block = this.current;
    if (block && block.index > 0 && block.instructions.length === 0) block.cold = true;
  }

  join(): Join {
    return { arrivals: [], watermark: this.watermark };
  }

  jump(join: Join, operands: readonly Operand[] = []): void {
    this.vacate(Math.max(join.watermark, ...this.#reaches(operands)), 'store');
    this.end({ kind: 'jump' }, [], this.current ? [this.edge(join, operands)] : []);
  }

  /** Where the test holds, `shown` is known of each of `subjects`. */
  branch(
    test: Test,
    operands: readonly Operand[],
    yes: Join,
    no: Join,
    subjects: readonly Operand[] = [],
    shown = UNKNOWN,
  ): void {
    if (!this.current) return;
    const fails = this.edge(no);
    for (const subject of subjects) if (subject.kind === 'temp') this.#facts.learn(subject.identity ?? subject, shown);
    this.end({ kind: 'branch', test }, operands, [this.edge(yes), fails]);
  }

  /** An edge from the present block, which carries all that is known now. */
  edge(join: Join, operands: readonly Operand[] = []): Edge {
    const from = this.current!;
    const edge = { target: join.header ?? from, operands };
    const { loads, entered } = this;
    const reaches = this.#reaches(operands);
    const known = operands.map((operand) => this.known(operand));
    join.arrivals.push({ from, edge, knowledge: this.#facts.current, loads, entered, reaches, known });
    return edge;
  }

  end(ending: Ending, operands: readonly Operand[], edges: readonly Edge[] = []): void {
    if (ending.kind === 'return') this.vacate(REACH.OLDER, 'return');
    if (ending.kind === 'tail-call') this.vacate(REACH.OLDER, 'tail call');
    const young = operands.map((operand) => this.reach(operand) > REACH.OLDER);
    if (this.current) this.current.terminator = { ending, operands, young, edges, at: this.at };
    this.current = undefined;
  }

  /** Goes on at a join that no later path will arrive at, and gives the values that arrive. */
  resume(join: Join): readonly Operand[] {
    const { arrivals } = join;
    const [first] = arrivals;
    if (!this.#arrive(join)) return [];
    if (arrivals.length === 1 && first.from.terminator!.ending.kind === 'jump') {
      const { from, edge } = first;
      const { operands } = edge;
      // The code stays in the order in which it was asked for, unless that would only add a jump.
      if (from.instructions.length > 0 || this.blocks.findLast(({ cold }) => cold === from.cold) === from) {
        this.current = from;
      } else {
        edge.operands = [];
        this.#gather(join, []);
      }
      return operands;
    }
    const parameters = first.edge.operands.map((_, i) => {
      const reach = arrivals.reduce((most, { reaches }) => Math.max(most, reaches[i]), REACH.HEAP as number);
      return this.temp(reach, arrivals.map(({ known }) => known[i]).reduce(either));
    });
    return this.#gather(join, parameters).parameters;
  }

  /** Goes on at a join that later paths will come back to, with values that reach no further than its watermark. */
  beginLoop(join: Join, variables: readonly Origin[]): readonly Operand[] {
    if (!this.#arrive(join)) return [];
    this.loads = [];
    const reach = this.watermark > 0 ? this.watermark : this.older;
    if (this.entered > REACH.HEAP) this.entered = reach;
    const parameters = variables.map((variable) => this.tempFor(variable, reach));
    join.header = this.#gather(join, parameters);
    return parameters;
  }

  #reaches(operands: readonly Operand[]): number[] {
    return operands.map((operand) => this.reach(operand));
  }

  #arrive(join: Join): boolean {
    this.current = undefined;
    if (join.arrivals.length === 0) return false;
    this.#facts.moveTo(join.arrivals.map(({ knowledge }) => knowledge).reduce(common));
    this.loads = join.arrivals.map(({ loads }) => loads).reduce(inBoth);
    this.entered = join.arrivals.reduce((most, { entered }) => Math.max(most, entered), REACH.HEAP as number);
    for (const { reaches } of join.arrivals) join.watermark = Math.max(join.watermark, this.entered, ...reaches);
    this.watermark = join.watermark;
    return true;
  }

  #gather({ arrivals }: Join, parameters: readonly Temp[]): Block {
    const cold = arrivals.every(({ from }) => from.cold);
    const block = this.#open(parameters, cold);
    for (const { edge } of arrivals) edge.target = block;
    return block;
  }

  #open(parameters: readonly Temp[], cold: boolean): Block {
    const index = this.blocks.length;
    this.current = {
      index,
      parameters,
      knowledge: this.#facts.current,
      isEntered: this.entered > REACH.OLDER,
      instructions: [],
      terminator: undefined,
      cold,
      live: NOTHING,
    };
    this.blocks.push(this.current);
    return this.current;
  }
}
