import type { Netlist } from '../../../hdl/language/index.ts';
import type { Cell, CellId } from '../../../hdl/language/netlist/netlist.ts';
import { cellsOfPort } from '../../../hdl/language/netlist/sources.ts';
import { referenceRun } from '../../hdl/language/emit/reference-run.ts';

const SHIFTS = ['shl', 'shr', 'sar'];

/** The hard cases that a design's logic really meets under the inputs of a seed, with values that make them matter. */
export function casesMet(netlist: Netlist, seed: number, cycles: number): Set<string> {
  const { cells, memories } = netlist;
  const met = new Set<string>();
  const size = ({ width }: Cell): string => `at width ${width > 64 ? 'over 64' : width}`;
  for (const cell of cells) met.add(`${cell.op} ${size(/eq|lt/.test(cell.op) ? cells[cell.args[0]] : cell)}`);

  const watched = cells.filter(({ op }) => [...SHIFTS, 'slt', 'mul', 'read'].includes(op));
  const operands = [
    ...watched.flatMap(({ args }) => args),
    ...memories.flatMap(({ writes }) => writes.flatMap(cellsOfPort)),
  ];
  const probes = [...new Set(operands)].map(
    (cell) => ({ name: `%${cell}`, scope: 0, kind: 'wire', cell, signed: false }) as const,
  );
  const inputs = netlist.signals.filter(({ kind, scope }) => kind === 'input' && scope === 0);

  for (const values of referenceRun({ ...netlist, signals: [...inputs, ...probes] }, seed, cycles)) {
    const value = (id: CellId): bigint => values[`%${id}`];
    const isNegative = (id: CellId): boolean => BigInt.asIntN(cells[id].width, value(id)) < 0n;
    const note = (name: string, holds: boolean): unknown => holds && met.add(name);
    const writing = memories.map(({ writes }) => writes.filter(({ enable }) => value(enable)));

    for (const cell of watched) {
      const [a, b] = cell.args;
      if (SHIFTS.includes(cell.op) && value(a) !== 0n) {
        note(`${cell.op} by the width or more ${size(cell)}`, value(b) >= cell.width);
        note('shift by exactly the width', value(b) === BigInt(cell.width));
        note('shift by 2^32 or more', value(b) >= 2n ** 32n);
      } else if (cell.op === 'slt') {
        note('comparison of a negative and a positive value', isNegative(a) !== isNegative(b));
      } else if (cell.op === 'mul') {
        // A factor is extended to the product's width: with its sign, or by a concatenation with zeros.
        const mixed = cells[a].op === 'sext' && cells[b].op === 'concat';
        note('product of a negative and an unsigned value', mixed && isNegative(a) && value(b) > 1n);
      } else if (cell.op === 'read' && value(a) >= memories[cell.memory].depth) {
        met.add('read beyond the depth');
      } else if (cell.op === 'read') {
        for (const { address, mask } of writing[cell.memory]) {
          note(`read during a ${mask === undefined ? '' : 'masked '}write`, value(address) === value(a));
        }
      }
    }
    for (const [i, { depth }] of memories.entries()) {
      const within = writing[i].map(({ address }) => value(address)).filter((address) => address < depth);
      note('write beyond the depth', within.length < writing[i].length);
      note('two writes to one address', new Set(within).size < within.length);
    }
  }
  return met;
}
