/** What a bench adds to a design, so that reset, covers and prints need nothing of a backend. */
import type { CellId, Netlist, Operation } from '../../hdl/language/netlist/netlist.ts';
import { pathOf } from '../../hdl/language/netlist/paths.ts';

/** A count of this many bits is exact as a number. */
export const COUNTER_BITS = 53;

export interface Instrumented extends Netlist {
  /** An input that no logic reads: while it is high, the bench clocks `inReset` in this netlist's place. */
  readonly reset: { readonly path: string; readonly cell: CellId };
  /** For each cover, the register that counts its cycles. */
  readonly counters: readonly CellId[];
  /** High in a cycle that prints anything. */
  readonly printing?: CellId;
}

// The same question gets the same object, so that what is compiled from it can be shared.
const instrumented = new WeakMap<Netlist, Instrumented>();
const held = new WeakMap<Netlist, Netlist>();

/** The original cells keep their numbers. */
export function instrument(netlist: Netlist): Instrumented {
  if ('counters' in netlist) return netlist as Instrumented;
  if (!instrumented.has(netlist)) instrumented.set(netlist, withInstruments(netlist));
  return instrumented.get(netlist)!;
}

function withInstruments(netlist: Netlist): Instrumented {
  const [cells, registers] = [[...netlist.cells], [...netlist.registers]];
  const add = (operation: Operation, width: number, args: CellId[] = []): CellId =>
    cells.push({ ...operation, width, args, scope: 0 }) - 1;

  const taken = new Set(netlist.signals.map((signal) => pathOf(netlist, signal).split('.')[0]));
  let path = 'reset';
  while (taken.has(path)) path += '_';
  const reset = add({ op: 'input', initial: 0n }, 1);

  const counters = netlist.covers.map(({ hit }) => {
    const cell = add({ op: 'register' }, COUNTER_BITS);
    const more = add({ op: 'add' }, COUNTER_BITS, [cell, add({ op: 'const', value: 1n }, COUNTER_BITS)]);
    registers.push({ cell, next: add({ op: 'mux' }, COUNTER_BITS, [hit, more, cell]), initial: 0n, resets: false });
    return cell;
  });

  const enables = netlist.prints.map(({ enable }) => enable);
  const anyEnable = enables.length > 0 ? enables.reduce((a, b) => add({ op: 'or' }, 1, [a, b])) : undefined;
  return {
    ...netlist,
    cells,
    registers,
    signals: [...netlist.signals, { name: path, scope: 0, kind: 'input', cell: reset, signed: false }],
    reset: { path, cell: reset },
    counters,
    printing: anyEnable === undefined ? undefined : add({ op: 'and' }, 1, [add({ op: 'not' }, 1, [reset]), anyEnable]),
  };
}

/** The design as it behaves while reset is high, on the same storage. It does what the emitted Verilog does. */
export function inReset(netlist: Netlist): Netlist {
  if (held.has(netlist)) return held.get(netlist)!;
  const cells = [...netlist.cells];
  const registers = netlist.registers.map((register) => {
    const { cell, initial, resets } = register;
    const { width, scope } = cells[cell];
    return {
      ...register,
      next: resets ? cells.push({ op: 'const', value: initial, width, args: [], scope }) - 1 : cell,
    };
  });
  const memories = netlist.memories.map((memory) => ({ ...memory, writes: [] }));
  held.set(netlist, { ...netlist, cells, registers, memories, assertions: [] });
  return held.get(netlist)!;
}
