import type { Netlist } from './netlist.ts';

/** The same question gets the same object, so that what is compiled from it can be shared. */
const exposed = new WeakMap<Netlist, Map<number, Netlist>>();

/**
 * The same design with a signal for each element of every writable memory of at most `maxDepth` elements, named as in
 * `registers.at3`. The original cells keep their numbers.
 */
export function exposeMemories(netlist: Netlist, maxDepth: number): Netlist {
  const known = exposed.get(netlist) ?? new Map<number, Netlist>();
  if (!known.has(maxDepth)) exposed.set(netlist, known.set(maxDepth, withElements(netlist, maxDepth)));
  return known.get(maxDepth)!;
}

function withElements(netlist: Netlist, maxDepth: number): Netlist {
  const cells = [...netlist.cells];
  const signals = [...netlist.signals];
  for (const [memory, { name, scope, width, depth, writes }] of netlist.memories.entries()) {
    if (depth > maxDepth || writes.length === 0) continue;
    for (let index = 0; index < depth; index++) {
      const address = cells.push({ op: 'const', value: BigInt(index), width: 32, args: [], scope }) - 1;
      const cell = cells.push({ op: 'read', memory, width, args: [address], scope }) - 1;
      signals.push({ name: `${name}.at${index}`, scope, kind: 'wire', cell, signed: false });
    }
  }
  return { ...netlist, cells, signals };
}
