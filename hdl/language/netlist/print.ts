import type { Cell, CellId, Netlist, Pattern } from './netlist.ts';
import { pathOf } from './paths.ts';

/** The netlist as text, one line for each instance, cell, register, memory, write port, assertion, cover and print. */
export function printNetlist(netlist: Netlist): string {
  const names = new Map(netlist.signals.map((signal) => [signal.cell, ` ; ${signal.kind} ${pathOf(netlist, signal)}`]));
  const lines = [
    ...netlist.scopes.map(({ name, component, parent }) =>
      parent === undefined ? `top ${component}` : `instance ${pathOf(netlist, { name, scope: parent })}: ${component}`,
    ),
    ...netlist.cells.map((cell, id) => `${ref(id)}:${cell.width} = ${printCell(netlist, cell)}${names.get(id) ?? ''}`),
    ...netlist.registers.map(({ cell, next, initial }) => `${ref(cell)} <= ${ref(next)}, initially ${initial}`),
    ...netlist.memories.flatMap((memory) => [
      `memory ${pathOf(netlist, memory)}: ${memory.depth} x ${memory.width}`,
      ...memory.writes.map(
        ({ enable, address, data, mask }) =>
          `  [${ref(address)}] <= ${ref(data)} if ${ref(enable)}${mask === undefined ? '' : `, lanes ${ref(mask)}`}`,
      ),
    ]),
    ...netlist.assertions.map(
      ({ kind, violated, message }) =>
        `${kind === 'assume' ? 'assume ' : ''}never ${ref(violated)}: ${JSON.stringify(message)}`,
    ),
    ...netlist.covers.map(({ hit, message }) => `cover ${ref(hit)}: ${JSON.stringify(message)}`),
    ...netlist.prints.map(({ enable, parts }) => {
      const shown = parts.map((part) => (typeof part === 'string' ? JSON.stringify(part) : ref(part.cell)));
      return `print if ${ref(enable)}: ${shown.join(' ')}`;
    }),
  ];
  return `${lines.join('\n')}\n`;
}

function ref(id: CellId): string {
  return `%${id}`;
}

function printCell(netlist: Netlist, cell: Cell): string {
  const args = cell.args.map(ref);
  switch (cell.op) {
    case 'const':
      return `const ${cell.value}`;
    case 'slice':
      return `${args[0]}[${cell.offset + cell.width - 1}:${cell.offset}]`;
    case 'read':
      return `${pathOf(netlist, netlist.memories[cell.memory])}[${args[0]}]`;
    case 'switch': {
      const { width } = netlist.cells[cell.args[0]];
      const labels = cell.cases.map((patterns) => patterns.map((pattern) => printPattern(pattern, width)).join('|'));
      return `switch ${args[0]} { ${[...labels, 'else'].map((label, i) => `${label}: ${args[i + 1]}`).join(', ')} }`;
    }
    default:
      return [cell.op, ...args].join(' ');
  }
}

/** The most significant bit first, with `-` for a bit that does not matter. */
export function printPattern({ value, mask }: Pattern, width: number): string {
  let text = '';
  for (let bit = BigInt(width - 1); bit >= 0n; bit--) text += (mask >> bit) & 1n ? (value >> bit) & 1n : '-';
  return text;
}
