import type { CellId, Netlist } from '../../hdl/language/netlist/netlist.ts';
import { evaluate, ones } from '../../hdl/language/netlist/semantics.ts';
import { coneOf } from '../../hdl/language/netlist/sources.ts';
import type { Backend, Tap } from './backend.ts';
import { FAILED, type Storage, TICK, wordsFor } from './storage.ts';

/** The reference: every cell in every cycle, in BigInt. It is written to be obviously right, not to be fast. */
export const plainBackend: Backend = {
  stepper:
    (netlist, storage, { until, taps }) =>
    (cycles, stops) => {
      for (let done = 0; done < cycles; done++) {
        const values = settle(netlist, storage, netlist.cells.keys());
        if (stops && until !== undefined && values[until]) return done;
        for (const tap of taps) record(netlist, storage, tap, values);
        clock(netlist, storage, values);
        storage.words[TICK]++;
        storage.words[FAILED] = netlist.assertions.findIndex(({ violated }) => values[violated]) + 1;
        if (storage.words[FAILED]) return done + 1;
      }
      return cycles;
    },

  sampler(netlist, storage, cell) {
    const cone = coneOf(netlist, [cell]);
    return () => storage.write(storage.sample, netlist.cells[cell].width, settle(netlist, storage, cone)[cell]);
  },
};

function settle({ cells, memories }: Netlist, storage: Storage, ids: Iterable<CellId>): bigint[] {
  const values = new Array<bigint>(cells.length);
  for (const id of ids) {
    const cell = cells[id];
    const args = cell.args.map((arg) => values[arg]);
    if (cell.op === 'input' || cell.op === 'register') {
      values[id] = storage.read(storage.slots.get(id)!, cell.width);
    } else if (cell.op === 'read') {
      const address = storage.bases[cell.memory] + Number(args[0]) * wordsFor(cell.width);
      values[id] = args[0] < memories[cell.memory].depth ? storage.read(address, cell.width) : 0n;
    } else {
      const widths = cell.args.map((arg) => cells[arg].width);
      values[id] = evaluate(cell, cell.width, args, widths);
    }
  }
  return values;
}

function clock({ cells, registers, memories }: Netlist, storage: Storage, values: readonly bigint[]): void {
  for (const { cell, next } of registers) storage.write(storage.slots.get(cell)!, cells[cell].width, values[next]);
  for (const [index, { width, depth, writes }] of memories.entries()) {
    for (const { enable, address, data, mask } of writes) {
      if (!values[enable] || values[address] >= depth) continue;
      const at = storage.bases[index] + Number(values[address]) * wordsFor(width);
      const written = mask === undefined ? ones(width) : laneBits(values[mask], width / cells[mask].width);
      storage.write(at, width, (storage.read(at, width) & ~written) | (values[data] & written));
    }
  }
}

/** Each bit of `mask`, repeated across its lane. */
function laneBits(mask: bigint, laneWidth: number): bigint {
  return BigInt(`0b${[...mask.toString(2)].map((digit) => digit.repeat(laneWidth)).join('')}`);
}

function record(netlist: Netlist, storage: Storage, { cells, when, buffer }: Tap, values: readonly bigint[]): void {
  if (when !== undefined && !values[when]) return;
  const append = (width: number, value: bigint): void => {
    storage.write(buffer + 1 + storage.words[buffer], width, value);
    storage.words[buffer] += wordsFor(width);
  };
  append(32, BigInt(storage.words[TICK]));
  for (const cell of cells) append(netlist.cells[cell].width, values[cell]);
}
