import type { CellId, Netlist, Print, WritePort } from './netlist.ts';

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

/** The cells that a clock edge looks at: next values, write ports and assertions. */
export function clockedCells({ registers, memories, assertions }: Netlist): CellId[] {
  return [
    ...registers.flatMap(({ cell, next }) => [cell, next]),
    ...memories.flatMap(({ writes }) => writes.flatMap(cellsOfPort)),
    ...assertions.map(({ violated }) => violated),
  ];
}

export function cellsOfPort({ enable, address, data, mask }: WritePort): CellId[] {
  return mask === undefined ? [enable, address, data] : [enable, address, data, mask];
}

export function cellsOfPrint({ enable, parts }: Print): CellId[] {
  return [enable, ...parts.flatMap((part) => (typeof part === 'string' ? [] : part.cell))];
}
