import type { CellId, Netlist } from './netlist.ts';

/** The cell that gives `id` its value, looking through wires and ports. */
export function sourceOf(netlist: Netlist, id: CellId): CellId {
  while (netlist.cells[id].op === 'wire') id = netlist.cells[id].args[0];
  return id;
}

/** The cells that `roots` depend on within one cycle, themselves included, in dependency order. */
export function coneOf(netlist: Netlist, roots: Iterable<CellId>): CellId[] {
  const cone = new Set(roots);
  for (const id of cone) for (const arg of netlist.cells[id].args) cone.add(arg);
  return [...cone].sort((a, b) => a - b);
}
