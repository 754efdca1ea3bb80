import type { Cell, CellId, Netlist } from '../../../hdl/language/netlist/netlist.ts';
import { coneOf } from '../../../hdl/language/netlist/sources.ts';
import { type Storage, wordsFor } from '../storage.ts';
import { Builder } from './builder.ts';
import { applyDispatch, type Dispatch, planDispatch } from './dispatch.ts';
import type { Column, Node } from './node.ts';
import { type Parts, WideLogic } from './wide.ts';

/** The logic that feeds some cells of a netlist, as a graph of machine-sized nodes. */
export class Lowering {
  readonly graph: Builder;
  readonly wide: WideLogic;
  readonly #netlist: Netlist;
  readonly #storage: Storage;
  readonly #values: Parts[];
  /** All the signals that one `switchOn` assigns share its list of cases. */
  readonly #dispatches = new Map<object, { selector: CellId; dispatch: Dispatch }>();

  constructor(netlist: Netlist, storage: Storage, roots: Iterable<CellId>) {
    this.graph = new Builder(storage);
    this.wide = new WideLogic(this.graph);
    this.#netlist = netlist;
    this.#storage = storage;
    this.#values = new Array(netlist.cells.length);
    for (const id of coneOf(netlist, roots)) {
      const cell = netlist.cells[id];
      const parts = this.#lower(id, cell);
      this.#values[id] = cell.width <= 64 && parts.length > 1 ? [this.graph.concat(parts)] : parts;
    }
  }

  /** Empty for a cell that the roots do not depend on. */
  parts(id: CellId): Parts {
    return this.#values[id] ?? [];
  }

  /** The value of a cell of up to 64 bits. */
  node(id: CellId): Node {
    return this.#values[id][0];
  }

  /** Where a memory keeps the limb that starts at bit `offset` of each element. */
  column(memory: number, offset: number): Column {
    const { width, depth } = this.#netlist.memories[memory];
    return { base: this.#storage.bases[memory] + offset / 32, stride: wordsFor(width), depth };
  }

  #lower(id: CellId, cell: Cell): Parts {
    const { graph, wide } = this;
    const args = cell.args.map((arg) => this.#values[arg]);
    const [a, b] = args;
    switch (cell.op) {
      case 'const':
        return wide.constant(cell.width, cell.value);
      case 'wire':
        return a;
      case 'input':
      case 'register':
        return wide.build(cell.width, (offset, width) =>
          graph.state(this.#storage.slots.get(id)! + offset / 32, width),
        );
      case 'read':
        return wide.build(cell.width, (offset, width) => graph.read(this.column(cell.memory, offset), width, a[0]));
      case 'not':
        return a.map((part) => graph.not(part));
      case 'and':
      case 'or':
      case 'xor':
        return wide.limbwise(args, ([x, y]) => graph.binary(cell.op as 'and' | 'or' | 'xor', x, y));
      case 'add':
      case 'sub':
        return wide.addOrSub(cell.op, a, b);
      case 'mul':
        return wide.mul(a, b);
      case 'shl':
      case 'shr':
      case 'sar':
        return wide.shift(cell.op, a, b);
      case 'eq':
      case 'ult':
      case 'slt':
        return [wide.compare(cell.op, a, b)];
      case 'parity':
        return [a.map((part) => graph.parity(part)).reduce((x, y) => graph.binary('xor', x, y))];
      case 'slice':
        return graph.extract(a, cell.offset, cell.width);
      case 'concat':
        return args.flat();
      case 'sext':
        return wide.sext(a, cell.width);
      case 'mux':
        return wide.limbwise(args.slice(1), ([x, y]) => graph.mux(a[0], x, y));
      case 'switch': {
        let plan = this.#dispatches.get(cell.cases);
        if (plan?.selector !== cell.args[0]) {
          plan = { selector: cell.args[0], dispatch: planDispatch(graph, wide, a, cell.cases) };
          this.#dispatches.set(cell.cases, plan);
        }
        return wide.limbwise(args.slice(1), (outcomes) => applyDispatch(graph, plan.dispatch, outcomes));
      }
    }
  }
}
