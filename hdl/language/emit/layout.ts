import type { Cell, CellId, Netlist, Signal } from '../netlist/netlist.ts';
import { cellsOfPort, cellsOfPrint, clockedCells, coneOf } from '../netlist/sources.ts';
import { tidy } from './tidy.ts';

/** The most operators and operands in one expression. */
const MAX_TERMS = 16;

/** The deepest nest of `if` and `case`, which also bounds the printers' recursion. */
const MAX_NESTING = 48;

/** Decides, for a whole design and either language, which cells get a name and which are written where they are used. */
export class Layout {
  readonly netlist: Netlist;
  readonly signals: ReadonlyMap<CellId, Signal>;
  /** Cells that need a name which the source did not give them. */
  readonly temporaries = new Set<CellId>();
  /** Muxes and switches that are written as statements, with how deeply they nest. */
  readonly statements = new Map<CellId, number>();
  /** Inputs of instances that need a wire in the parent, because it reads them or drives them with statements. */
  readonly wiredInputs = new Set<CellId>();
  readonly #terms: number[] = [];
  /** Cells whose text reads a memory. */
  readonly #reading = new Set<CellId>();

  constructor(source: Netlist) {
    const netlist = tidy(source);
    const { cells, memories, assertions, covers, prints } = netlist;
    this.netlist = netlist;
    this.signals = new Map(netlist.signals.map((signal) => [signal.cell, signal]));

    const watched = [
      ...assertions.map(({ violated, scope }) => ({ id: violated, scope })),
      ...covers.map(({ hit, scope }) => ({ id: hit, scope })),
      ...prints.flatMap((print) => cellsOfPrint(print).map((id) => ({ id, scope: print.scope }))),
    ];
    const live = coneOf(netlist, [...this.signals.keys(), ...clockedCells(netlist), ...watched.map(({ id }) => id)]);
    const used = new Set<CellId>();
    const use = (id: CellId, scope: number | undefined): void => {
      if (this.signals.get(id)?.kind === 'input' && cells[id].scope !== scope) this.wiredInputs.add(id);
      if (used.has(id)) this.#name(id);
      used.add(id);
    };
    for (const id of live) for (const arg of cells[id].args) use(arg, this.homeOf(id));
    for (const { cell, next } of netlist.registers) use(next, cells[cell].scope);
    for (const { id, scope } of watched) use(id, scope);
    for (const { scope, writes } of memories) {
      for (const id of writes.flatMap(cellsOfPort)) {
        use(id, scope);
        // The text of a write port repeats its operands, and slices them.
        this.#name(id);
      }
    }
    for (const id of live) this.#place(id, cells[id]);
    for (const { id } of watched) if (this.statements.has(id)) this.#name(id);
  }

  isNamed(id: CellId): boolean {
    return this.signals.has(id) || this.temporaries.has(id);
  }

  /** The scope whose module computes a cell. The top component's inputs have none. */
  homeOf(id: CellId): number | undefined {
    const { scope } = this.netlist.cells[id];
    return this.signals.get(id)?.kind === 'input' ? this.netlist.scopes[scope].parent : scope;
  }

  /** Constants and slices need no name, because they are short and can be sliced as they are. */
  #name(id: CellId): void {
    const { op } = this.netlist.cells[id];
    if (op !== 'const' && op !== 'slice' && !this.signals.has(id)) this.temporaries.add(id);
  }

  #place(id: CellId, cell: Cell): void {
    const terms = (arg: CellId): number => (this.isNamed(arg) ? 1 : this.#terms[arg]);
    const nesting = (arg: CellId): number => (this.isNamed(arg) ? 0 : (this.statements.get(arg) ?? 0));
    const total = (): number => cell.args.reduce((sum, arg) => sum + terms(arg), cell.op === 'slice' ? 0 : 1);

    if (cell.op === 'wire') {
      if (nesting(cell.args[0]) === 0) return;
      this.statements.set(id, nesting(cell.args[0]));
      if (this.signals.get(id)?.kind === 'input') this.wiredInputs.add(id);
      return;
    }

    const isChoice = cell.op === 'mux' || cell.op === 'switch';
    const arms = isChoice ? cell.args.slice(1) : [];
    for (const arg of slicedArguments(cell, this.netlist.cells)) this.#name(arg);
    for (const arg of isChoice ? [cell.args[0]] : cell.args) if (nesting(arg) > 0) this.#name(arg);
    for (const arm of arms) if (nesting(arm) >= MAX_NESTING) this.#name(arm);

    const deepest = arms.reduce((most, arm) => Math.max(most, nesting(arm)), 0);
    if (cell.op === 'switch' || (isChoice && (deepest > 0 || total() > MAX_TERMS))) {
      this.statements.set(id, deepest + 1);
      // An `always @*` that read a memory would be sensitive to every element.
      for (const arg of cell.args) if (this.#reading.has(arg)) this.#name(arg);
    } else {
      const largestFirst = cell.args.filter((arg) => terms(arg) > 1).sort((a, b) => terms(b) - terms(a));
      let excess = total() - MAX_TERMS;
      for (const arg of largestFirst) {
        if (excess <= 0) break;
        const before = terms(arg);
        this.#name(arg);
        excess -= before - terms(arg);
      }
    }
    this.#terms[id] = total();
    if (cell.op === 'read' || cell.args.some((arg) => this.#reading.has(arg) && !this.isNamed(arg)))
      this.#reading.add(id);
  }
}

/** The arguments that a printer slices or repeats. */
function slicedArguments(cell: Cell, cells: readonly Cell[]): readonly CellId[] {
  switch (cell.op) {
    case 'slice':
    case 'sext':
    case 'read':
    case 'switch':
      return [cell.args[0]];
    case 'shl':
    case 'shr':
    case 'sar':
      return cells[cell.args[1]].width > amountBits(cell.width) ? [cell.args[1]] : [];
    default:
      return [];
  }
}

/** The width of a shift amount that can shift all of `width` bits out. */
export function amountBits(width: number): number {
  return width.toString(2).length;
}
