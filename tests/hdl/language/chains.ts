/** Every way to write a long table of choices. In each, `found` is `answer(key)` one cycle after `key` is set. */
import * as hdl from '../../../hdl/language/index.ts';
import { component, input, mux, output, register, switchOn, uint, when, wire } from '../../../hdl/language/index.ts';
import type { UInt } from '../../../hdl/language/index.ts';

const Byte = uint(8);
const KEY_BITS = 18;

/** Of a table with more than `key` rows. Any other key gives zero. */
export const answer = (key: number): number => (key * 7 + 1) & 255;

type Table = (key: UInt, rows: number[]) => UInt;

function elseWhens(key: UInt, rows: number[], body: (row: number) => void): hdl.WhenChain {
  const first = when(key.eq(0), () => body(0));
  return rows.slice(1).reduce((chain, row) => chain.elseWhen(key.eq(row), () => body(row)), first);
}

function cases(key: UInt, rows: number[], body: (row: number) => void): void {
  rows.reduce((chain, row) => chain.case(row, () => body(row)), switchOn(key));
}

/** The rows assign one signal. */
const assigning =
  (declare: typeof wire, choose: typeof cases): Table =>
  (key, rows) => {
    const held = declare('held', Byte, 0);
    if (declare === register) held.set(0);
    choose(key, rows, (row) => held.set(answer(row)));
    return held;
  };

/** Each row assigns a signal of its own. */
const scattering =
  (choose: typeof cases): Table =>
  (key, rows) => {
    const wires = rows.map((row) => wire(`row${row}`, Byte, 0));
    choose(key, rows, (row) => wires[row].set(answer(row)));
    return wires.reduce((a, b) => a.or(b));
  };

const whens: typeof cases = (key, rows, body) => rows.forEach((row) => when(key.eq(row), () => body(row)));

const TABLES: Record<string, Table> = {
  priority: (key, rows) =>
    hdl.priority(
      rows.map((row) => [key.eq(row), answer(row)]),
      Byte.of(0),
    ),
  'mux, in the false arm': (key, rows) => rows.reduce((rest, row) => mux(key.eq(row), answer(row), rest), Byte.of(0)),
  'mux, in the true arm': (key, rows) => rows.reduce((rest, row) => mux(key.ne(row), rest, answer(row)), Byte.of(0)),
  'elseWhen, a wire': assigning(wire, elseWhens),
  'elseWhen, a register': assigning(register, elseWhens),
  'elseWhen, a wire each': scattering(elseWhens),
  'when, a wire': assigning(wire, whens),
  'when, a register': assigning(register, whens),
  'switchOn, a wire': assigning(wire, cases),
  'switchOn, a register': assigning(register, cases),
  'switchOn, a wire each': scattering(cases),
  select: (key, rows) => hdl.select(key, rows.map(answer), Byte.of(0)),
};

export const CHAIN_KINDS = Object.keys(TABLES);

export function chain(kind: string, length: number) {
  return component('Table', { key: input(uint(KEY_BITS)), found: output(Byte) }, (io) => {
    io.found.set(TABLES[kind](io.key, [...Array(length).keys()]));
  });
}
