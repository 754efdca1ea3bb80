import type { CellId, Register } from '../../netlist/netlist.ts';
import { registerChoice, wireChoice } from '../choices.ts';
import { indent, paragraphs } from '../lines.ts';
import type { Instance, Module } from '../module.ts';
import { range } from './constants.ts';
import { Expressions } from './expressions.ts';
import { declareMemory, memoryBlocks } from './memories.ts';
import { assignment, govern, ifElse } from './statements.ts';
import { verification } from './verification.ts';

/** The lines between `module Name (` and `endmodule`. */
export function printModule(module: Module): string[] {
  const logic = new Expressions(module);
  const { layout, cells, names, ports, registers, instances, driven, isClocked } = module;
  const declare = (id: CellId): string =>
    `${cells[id].op === 'register' || (layout.statements.has(id) && layout.homeOf(id) === module.scope) ? 'reg' : 'wire'} ${range(cells[id].width)}${names.get(id)}`;

  const portCells = new Set(ports.map(({ cell }) => cell));
  const results = instances.flatMap((child) => child.module.ports.filter(({ kind }) => kind === 'output'));
  const wires = [...results.map(({ cell }) => cell), ...driven.filter((id) => !portCells.has(id))];
  const memories = [...module.memories.keys()];
  const state = [
    ...registers.map((register) => `${declare(register.cell)};`),
    ...memories.map((memory) => declareMemory(logic, memory)),
  ];
  const body = [
    state,
    wires.map((id) => `${declare(id)};`),
    ...combinational(logic),
    ...instances.map((instance) => instantiate(logic, instance)),
    ...registers.map((register) => update(logic, register)),
    ...memories.map((memory) => memoryBlocks(logic, memory)),
  ];
  const header = [
    ...(isClocked ? ['input wire clock', 'input wire reset'] : []),
    ...ports.map(({ kind, cell }) => `${kind} ${declare(cell)}`),
  ];
  const checks = verification(logic);
  return [...list(header), ');', ...indent(paragraphs([logic.constants.declarations, ...body, checks]))];
}

function list(items: readonly string[]): string[] {
  return indent(items.map((item, i) => (i < items.length - 1 ? `${item},` : item)));
}

/** Each signal has a statement of its own, so that no tool sees a loop where the design has none. */
function combinational(logic: Expressions): string[][] {
  const { module } = logic;
  const groups: string[][] = [[]];
  let start: string | undefined;
  for (const id of module.driven) {
    if (module.layout.statements.has(id)) {
      const waking = readsRegister(module, id) ? [] : [`if (${(start ??= module.namespace.claim('_start'))}) ;`];
      groups.push(govern('always @*', [...waking, ...assignment(logic, id, '=', wireChoice(module, id))]), []);
    } else {
      groups[groups.length - 1].push(`assign ${logic.value(id)} = ${logic.logic(id)};`);
    }
  }
  if (start === undefined) return groups;
  return [
    [`reg ${start}; // Changes at time 0, so that each block that reads it runs then.`],
    ...groups,
    [`initial ${start} = 1'b0;`],
  ];
}

/**
 * An `always @*` runs only when something that it reads changes. A register's `initial` statement is such a change, but
 * in SystemVerilog the value in a declaration is none, and a test bench may well hold an input with one.
 */
function readsRegister({ cells, names }: Module, id: CellId): boolean {
  const reads = (arg: CellId): boolean => (names.has(arg) ? cells[arg].op === 'register' : cells[arg].args.some(reads));
  return cells[id].args.some(reads);
}

function instantiate(logic: Expressions, { name, module }: Instance): string[] {
  const connections = [
    ...(module.isClocked ? ['.clock(clock)', '.reset(reset)'] : []),
    ...module.ports.map(({ cell }) => `.${module.names.get(cell)}(${logic.value(cell, logic.enumerationOf(cell))})`),
  ];
  return [`${module.name} ${name} (`, ...list(connections), ');'];
}

/** A register's value at power-on and at each edge. That of a read port holds during reset, as a RAM block's does. */
function update(logic: Expressions, register: Register): string[] {
  const next = assignment(logic, register.cell, '<=', registerChoice(logic.module, register));
  const { cell, resets } = register;
  const initial = logic.constants.print(logic.module.cells[cell].width, register.initial, logic.enumerationOf(cell));
  const edge = resets ? ifElse('reset', [`${logic.value(cell)} <= ${initial};`], next) : ifElse('!reset', next, []);
  return [`initial ${logic.value(cell)} = ${initial};`, ...govern('always @(posedge clock)', edge)];
}
